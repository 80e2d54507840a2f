// Declares a schema, reads it, and migrates it. Run it on an empty graph: node example.mjs URL
import gremlin from 'gremlin';
import { __, traversal } from 'trellis-client';

const url = process.argv[2];
const data = new gremlin.driver.DriverRemoteConnection(url);
const types = new gremlin.driver.DriverRemoteConnection(url, { traversalSource: 'schema' });
const [g, s] = [traversal(data), traversal(types)];
await s.addVType('plant').propertyType('name').constraint('type', 'String').constraint('unique', true).iterate();
await s.addEType('helps').from_('plant').to('plant').iterate();
await s.edgeType('helps').edgeRole('plant', gremlin.process.direction.out).constraint('maxCount', 3).iterate();
await g.addV('plant').property('name', 'bean').iterate();

console.log('type:', (await g.V().has('name', 'bean').type().values('name').next()).value);
console.log('in use:', (await s.vertexType().where(__.instances()).values('name').next()).value);
console.log('unique:', (await g.readSchema()).vertexTypes.plant.properties.name.constraints.unique);

const file = (await g.storeSchema()).replace('"maxCount": 3', '"maxCount": 5');
for (const change of await g.planSchema(file)) console.log('plan:', change.subject, change.change);
console.log('applied:', (await g.applySchema(file)).length);

await g.addV('plant').property('name', 'bean').iterate().catch((error) => {
  console.log('refused:', error.statusAttributes.get('code'));
});
await Promise.all([data.close(), types.close()]);
