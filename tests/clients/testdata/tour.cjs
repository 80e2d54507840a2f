// Calls every method of the JavaScript client, and prints a report. See checkTour.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const gremlin = require('gremlin');
const { __, traversal } = require('trellis-client');

const [url, folder, ...methods] = process.argv.slice(2);
const { direction, t } = gremlin.process;

async function tour() {
  const data = new gremlin.driver.DriverRemoteConnection(url);
  const types = new gremlin.driver.DriverRemoteConnection(url, { traversalSource: 'schema' });
  const [g, s] = [traversal(data), traversal(types)];
  /** @type {Record<string, unknown>} */
  const report = {};
  report.instructions = methods.map((method) => {
    const [place, name, arity] = method.split(':');
    const start = Reflect.get({ source: s, traversal: s.V(), anonymous: __ }, place);
    return start[name](...Array(Number(arity)).fill('x')).bytecode.stepInstructions.at(-1).join(' ');
  });

  await s.addVType('plant').propertyType('name').constraint('type', 'String').metaPropertyType('since').iterate();
  await s.vertexType('plant').addIndex('byName', 'name').constraint('unique', true).iterate();
  await s.addEType('helps').constraint('description', 'x').from_(__.vertexType('plant')).iterate();
  await s.V().has('name', 'helps').to('plant').constraint('description', null).iterate();
  await s.edgeType().edgeRole('plant', direction.out).constraint('maxCount', 3).iterate();
  report.loaded = (await g.loadSchema(readFileSync(join(folder, 'more.json'), 'utf8'))).length;
  report.schema = await g.readSchema();
  report.roles = (await s.edgeType('helps').edgeRole('plant', undefined).count().next()).value;

  await g.addV('plant').property(t.id, 1).property('name', 'bean').iterate();
  report.planned = await g.planSchema(readFileSync(join(folder, 'tighter.json'), 'utf8'), { merge: true });
  const patient = g.with_('evaluationTimeout', 60000);
  report.related = (await patient.V().clone().map(__.has('name').type()).instances().values('name').next()).value;
  report.refused = await g.applySchema('{"vertexTypes": 7}').catch((error) => error.message.includes('line 1'));

  const tx = g.tx();
  const inside = tx.begin();
  await inside.V().drop().iterate();
  await inside.applySchema('{}', { drop: true });
  report.inside = Object.keys((await inside.readSchema()).vertexTypes).length;
  await tx.rollback();
  report.after = Object.keys((await g.readSchema()).vertexTypes).length;
  console.log(JSON.stringify(report, (key, value) => (key === 'direction' ? value.elementName : value)));
  await Promise.all([data.close(), types.close()]);
}

tour();
