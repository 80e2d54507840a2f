import static org.apache.tinkerpop.gremlin.process.traversal.AnonymousTraversalSource.traversal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.tinkerpop.gremlin.driver.Client;
import org.apache.tinkerpop.gremlin.driver.Cluster;
import org.apache.tinkerpop.gremlin.driver.Result;
import org.apache.tinkerpop.gremlin.driver.exception.ResponseException;
import org.apache.tinkerpop.gremlin.driver.remote.DriverRemoteConnection;
import org.apache.tinkerpop.gremlin.process.traversal.Bindings;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.Path;
import org.apache.tinkerpop.gremlin.process.traversal.TextP;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.apache.tinkerpop.gremlin.process.traversal.strategy.verification.ReadOnlyStrategy;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.structure.Transaction;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/** The story, told by the Java driver. Usage: Story.java URL. */
@SuppressWarnings("unchecked") // Gremlin's generic varargs
public class Story {
    private final Cluster cluster;
    private final Client client;
    private final GraphTraversalSource g;

    Story(URI url, String password) {
        cluster = Cluster.build(url.getHost()).port(url.getPort()).credentials("ada", password)
                .minConnectionPoolSize(1).maxConnectionPoolSize(1).create();
        client = cluster.connect();
        g = traversal().with(DriverRemoteConnection.using(cluster, "g"));
    }

    public static void main(String[] args) {
        int status = 1;
        try {
            URI url = URI.create(args[0]);
            refused(() -> new Story(url, "wrong").g.V().next(), 401, "unauthenticated", "password");
            Story story = new Story(url, "open: sesame");
            story.write();
            story.values();
            story.paths();
            story.many();
            story.bindingsAndSession();
            story.transactions();
            story.errors();
            story.awkward();
            story.schema();
            status = 0;
        } catch (Exception | AssertionError failure) {
            failure.printStackTrace();
        }
        System.exit(status); // the driver's threads would keep the process alive
    }

    static void same(Object got, Object want) {
        if (!Objects.equals(got, want)) {
            throw new AssertionError("got " + got + ", want " + want);
        }
    }

    static void refused(Callable<?> action, int status, String code, String text) {
        try {
            action.call();
        } catch (Exception failure) {
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof ResponseException refusal && refusal.getMessage().contains(text)) {
                    same(refusal.getResponseStatusCode().getValue(), status);
                    same(refusal.getStatusAttributes().orElseThrow().get("code"), code);
                    return;
                }
            }
            throw new AssertionError("no refusal that says " + text, failure);
        }
        throw new AssertionError("nothing was refused with " + text);
    }

    static List<Object> submit(Client client, String script, Map<String, Object> bindings) {
        return client.submit(script, bindings).all().join().stream().map(Result::getObject).toList();
    }

    static long count(GraphTraversalSource source, String label) {
        return source.V().hasLabel(label).count().next();
    }

    void write() {
        Vertex ada = g.addV("person").property("name", "ada").next();
        g.addV("person").property("name", "bob").addE("knows").from(ada).property("since", 1990).iterate();
        same(g.V(ada).out().values("name").toList(), List.of("bob"));
        same(g.V().has("name", P.within("ada", "eve").and(TextP.containing("d"))).count().next(), 1L);
        same(g.V(ada).next().value("name"), "ada");
        same(g.with("materializeProperties", "tokens").V(ada).next().keys(), Set.of());
    }

    void values() {
        List<Object> cases = List.of("", "é😀", '€', true, (byte) -1, (short) -2, -3, 1L << 60, 0.5f, 0.1, Double.NaN,
                BigInteger.ZERO, BigInteger.TWO.pow(80).negate(), new BigDecimal("1.50"), UUID.randomUUID(),
                ByteBuffer.wrap(new byte[] {0, -1}), new Date(1709168523004L), new Timestamp(1709168523004L),
                OffsetDateTime.parse("2024-02-29T01:02:03.123456789+05:30"), Duration.ofMillis(-90500),
                List.of("a", 1, List.of(2)), Set.of(1, "a"), Map.of(1, "one"));
        for (Object value : cases) {
            Object sent = value instanceof ByteBuffer bytes ? bytes.duplicate() : value;
            same(g.V(g.addV("value").property("x", sent).next()).values("x").next(), value);
        }
        same(g.inject((Object) null).toList(), Collections.singletonList(null));
        refused(() -> g.inject(LocalDate.EPOCH).next(), 499, "unsupported", "LocalDate");
    }

    void paths() {
        Path path = g.V().has("name", "ada").as("a").outE().inV().values("name").path().next();
        Edge knows = path.get(1);
        same(List.<Object>of(knows.outVertex(), knows.value("since"), path.get(3)), List.<Object>of(path.get("a"), 1990, "bob"));
        same(g.V().has("name", "ada").out().tree().by("name").next().getLeafObjects(), List.of("bob"));
    }

    void many() {
        List<Integer> numbers = IntStream.range(0, 5000).boxed().toList();
        g.inject(numbers).unfold().as("n").addV("number").property("n", __.select("n")).iterate();
        same(g.V().hasLabel("number").values("n").order().toList(), numbers);
        same(g.V().hasLabel("number").label().barrier().toList(), Collections.nCopies(5000, "number"));
        same(submit(client, "'x' * 1000000", Map.of()), List.of("x".repeat(1000000)));
    }

    void bindingsAndSession() {
        same(submit(client, "g.V().has('name', who).out().values('name')", Map.of("who", "ada")), List.of("bob"));
        same(g.V().has("name", Bindings.instance().of("who", "bob")).count().next(), 1L);
        Client session = cluster.connect(UUID.randomUUID().toString());
        submit(session, "x = 20", Map.of());
        same(submit(session, "x + 22", Map.of()), List.of(42));
        session.close();
    }

    void transactions() {
        Map.of("kept", 1L, "dropped", 0L).forEach((label, kept) -> {
            Transaction tx = g.tx();
            GraphTraversalSource inside = tx.begin();
            inside.addV(label).iterate();
            same(List.of(count(inside, label), count(g, label)), List.of(1L, 0L));
            if (kept == 1) {
                tx.commit();
            } else {
                tx.rollback();
            }
            same(count(g, label), kept);
        });
    }

    void errors() {
        refused(() -> submit(client, "g.V().nope()", Map.of()), 597, "unsupported", "nope");
        refused(() -> g.addV("dropped").fail("on purpose").iterate(), 595, "fail", "on purpose");
        refused(() -> g.withStrategies(ReadOnlyStrategy.instance()).addV().iterate(), 500, "verification", "read only");
        refused(() -> g.with("evaluationTimeout", 20L).inject(1.0).repeat(__.math("_ + 1")).until(__.is(0)).iterate(),
                598, "limit.time", "20 ms");
        same(g.inject(1).next(), 1);
    }

    void awkward() throws Exception {
        for (String script : Files.readAllLines(java.nio.file.Path.of("awkward.txt"))) {
            System.out.println(script);
            same(submit(client, script, Map.of()).size(), 1);
        }
    }

    void schema() {
        g.call("schema.addVType", Map.of("name", "city")).call("schema.propertyType", Map.of("name", "size"))
                .call("schema.constraint", Map.of("key", "type", "value", Integer.class)).iterate();
        same(g.call("schema.vertexType", Map.of("name", "city")).out("hasProperty").values("type").toList(), List.of("Integer"));
        refused(() -> g.addV("city").property("size", "big").iterate(), 500, "schema.type", "city.size");
        g.addV("city").property("size", 3).iterate();
    }
}
