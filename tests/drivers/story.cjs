// The story, told by npm's gremlin. Usage: story.cjs URL VERSION FORMAT.
const assert = require('node:assert/strict');
const { randomUUID } = require('node:crypto');
const { readFileSync } = require('node:fs');
const gremlin = require('gremlin');
// @ts-expect-error: before 3.8 the strategies are not among the exports, and this file has no types.
const { ReadOnlyStrategy } = require('gremlin/lib/process/traversal-strategy');

const { P, TextP, statics: __ } = gremlin.process;
const [url, version, format] = process.argv.slice(2);
const binary = format === 'graphbinary' || version >= '3.8';
/** @type {{ close(): Promise<unknown> }[]} */
const connections = [];

/** @typedef {import('gremlin').process.GraphTraversalSource} Source */
/** @typedef {(script: string, bindings?: object) => Promise<unknown[]>} Submit */

function options(password = 'open: sesame') {
  const authenticator = new gremlin.driver.auth.PlainTextSaslAuthenticator('ada', password);
  return { authenticator, ...(format === 'graphbinary' && { mimeType: 'application/vnd.graphbinary-v1.0' }) };
}

/** @param {string} [password] */
function source(password) {
  const remote = new gremlin.driver.DriverRemoteConnection(url, options(password));
  connections.push(remote);
  return gremlin.process.AnonymousTraversalSource.traversal().withRemote(remote);
}

/** @returns {Submit} */
function scripts(more = {}) {
  const client = new gremlin.driver.Client(url, { traversalSource: 'g', ...options(), ...more });
  connections.push(client);
  return async (script, bindings) => (await client.submit(script, bindings)).toArray();
}

/** @param {import('gremlin').process.GraphTraversal} traversal */
const first = async (traversal) => (await traversal.next()).value;

/** @type {(request: Promise<unknown>, status: number, code: string, text: RegExp) => Promise<void>} */
const refused = (request, status, code, text) =>
  assert.rejects(request, (/** @type {Error & { statusCode: number, statusAttributes: Map<string, unknown> }} */ error) => {
    assert.deepEqual([error.statusCode, error.statusAttributes.get('code')], [status, code], error.message);
    assert.match(error.message, text);
    return true;
  });

/** @param {Source} g */
async function write(g) {
  const ada = await first(g.addV('person').property('name', 'ada'));
  await g.addV('person').property('name', 'bob').addE('knows').from_(ada).property('since', 1990).iterate();
  assert.deepEqual(await g.V(ada).out().values('name').toList(), ['bob']);
  assert.equal(await first(g.V().has('name', P.within('ada', 'eve')).has('name', TextP.containing('d')).count()), 1);
  assert.equal(JSON.stringify(await first(g.with_('materializeProperties', 'tokens').V(ada))).includes('ada'), false);
  assert.equal(JSON.stringify(await first(g.V(ada))).includes('ada'), version >= '3.7' || !binary);
}

/** @param {Source} g */
async function values(g) {
  /** @type {unknown[]} */
  const cases = ['', 'é😀', true, -3, 2 ** 40, 0.5, Infinity, NaN, new Date(1709168523004), ['a', 1, [2]], new Map([[1, 'one']])];
  if (binary) cases.push(-(2n ** 80n));
  if (version >= '3.8') cases.push(new Set([1, 'a']));
  for (const value of cases) {
    const vertex = await first(g.addV('value').property('x', value));
    assert.deepEqual(await first(g.V(vertex).values('x')), value);
  }
  if (binary) assert.equal(await first(g.addV('value').property('x', Buffer.from([0, 255])).values('x')), 'AP8=');
  assert.deepEqual(await g.inject(null).toList(), [null]);
}

/** @param {Source} g */
async function paths(g) {
  const { labels, objects } = await first(g.V().has('name', 'ada').as('a').outE().inV().values('name').path());
  assert.deepEqual([[...labels[0]], objects[1].label, objects[1].inV.id, objects[3]], [['a'], 'knows', objects[2].id, 'bob']);
}

/** @param {Source} g */
async function many(g) {
  const numbers = [...Array(5000).keys()];
  await g.inject(numbers).unfold().as('n').addV('number').property('n', __.select('n')).iterate();
  assert.deepEqual(await g.V().hasLabel('number').values('n').order().toList(), numbers);
  assert.deepEqual(await g.V().hasLabel('number').label().barrier().toList(), Array(5000).fill('number'));
  const some = numbers.slice(0, 200);
  assert.deepEqual(await Promise.all(some.map((n) => first(g.inject(n)))), some);
}

/** @param {Submit} submit */
async function bindingsAndSession(submit) {
  assert.deepEqual(await submit("g.V().has('name', who).out().values('name')", { who: 'ada' }), ['bob']);
  const inSession = scripts({ session: randomUUID() });
  await inSession('x = 20');
  assert.deepEqual(await inSession('x + 22'), [42]);
}

/** @param {Source} g */
async function transactions(g) {
  for (const [label, kept] of Object.entries({ kept: 1, dropped: 0 })) {
    const tx = g.tx();
    const inside = tx.begin();
    await inside.addV(label).iterate();
    assert.deepEqual([await first(inside.V().hasLabel(label).count()), await first(g.V().hasLabel(label).count())], [1, 0]);
    await (kept ? tx.commit() : tx.rollback());
    assert.equal(await first(g.V().hasLabel(label).count()), kept);
  }
}

/** @param {Source} g @param {Submit} submit */
async function errors(g, submit) {
  await refused(submit('g.V().nope()'), 597, 'unsupported', /nope/);
  await refused(g.addV('dropped').fail('on purpose').iterate(), 595, 'fail', /on purpose/);
  await refused(g.withStrategies(new ReadOnlyStrategy()).addV().iterate(), 500, 'verification', /read only/);
  const endless = g.with_('evaluationTimeout', 20).inject(1).repeat(__.math('_ + 1')).until(__.is(0));
  await refused(endless.iterate(), 598, 'limit.time', /20 ms/);
  assert.equal(await first(g.inject(1)), 1);
}

/** @param {Submit} submit */
async function awkward(submit) {
  for (const script of readFileSync('awkward.txt', 'utf8').trim().split(/\r?\n/)) {
    console.log(script);
    assert.equal((await submit(script)).length, 1);
  }
  assert.deepEqual(await submit("[-1b, -2s, '€' as char, 1.5M]"), [-1, -2, '€', 1.5]);
  assert.deepEqual(await submit("[datetime('2020-01-02T03:04:05+01:00')]"), [new Date('2020-01-02T02:04:05Z')]);
}

/** @typedef {(service: string, parameters: object) => import('gremlin').process.GraphTraversal} Call */

/** @param {Source & { call?: Call }} g The published types lack call() on a source. */
async function schema(g) {
  assert.ok(g.call);
  const size = g.call('schema.addVType', { name: 'city' }).call('schema.propertyType', { name: 'size' });
  await size.call('schema.constraint', { key: 'type', value: 'Integer' }).iterate();
  assert.deepEqual(await g.call('schema.vertexType', { name: 'city' }).out('hasProperty').values('type').toList(), ['Integer']);
  await refused(g.addV('city').property('size', 'big').iterate(), 500, 'schema.type', /city\.size/);
  await g.addV('city').property('size', 3).iterate();
}

async function main() {
  assert.equal(JSON.parse(readFileSync(require.resolve('gremlin/package.json'), 'utf8')).version, version);
  await refused(source('wrong').V().next(), 401, 'unauthenticated', /password/);
  const g = source();
  const submit = scripts();
  await write(g);
  await values(g);
  await paths(g);
  await many(g);
  await bindingsAndSession(submit);
  await transactions(g);
  await errors(g, submit);
  await awkward(submit);
  await schema(g);
  await Promise.all(connections.map((connection) => connection.close()));
}

// Node also ends, with this status, if a promise is never settled.
process.exitCode = 1;
main().then(() => (process.exitCode = 0));
