import static org.apache.tinkerpop.gremlin.process.traversal.AnonymousTraversalSource.traversal;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.apache.tinkerpop.gremlin.driver.Cluster;
import org.apache.tinkerpop.gremlin.driver.remote.DriverRemoteConnection;
import org.apache.tinkerpop.gremlin.structure.Direction;
import org.apache.tinkerpop.gremlin.structure.T;
import org.apache.tinkerpop.shaded.jackson.databind.ObjectMapper;
import trellis.client.Change;
import trellis.client.TrellisTraversal;
import trellis.client.TrellisTraversalSource;
import trellis.client.__;

/** Calls every method of the Java client, and prints a report. See checkTour. */
public class Tour {
    public static void main(String[] args) throws Exception {
        var cluster = Cluster.build("127.0.0.1").port(URI.create(args[0]).getPort()).create();
        try {
            var report = tour(cluster, args[1], List.of(args).subList(2, args.length));
            System.out.println(new ObjectMapper().writeValueAsString(report));
        } finally {
            cluster.close();
        }
    }

    static String instruction(TrellisTraversalSource s, String place, String name, int arity) throws Exception {
        // The generated __ has the driver's statics, among which from and to are not.
        boolean isStatic = place.equals("anonymous") && !name.equals("from") && !name.equals("to");
        Object start = Map.of("source", s, "traversal", s.V(), "anonymous", __.start()).get(place);
        for (var method : (isStatic ? __.class : start.getClass()).getMethods()) {
            int fixed = method.getParameterCount() - (method.isVarArgs() ? 1 : 0);
            if (!method.getName().equals(name) || method.getReturnType() != TrellisTraversal.class
                    || (method.isVarArgs() ? fixed > arity : fixed != arity)
                    || !Arrays.stream(method.getParameterTypes()).limit(fixed).allMatch(t -> t.isInstance("x"))) {
                continue;
            }
            var arguments = new ArrayList<Object>(Collections.nCopies(fixed, "x"));
            if (method.isVarArgs()) {
                arguments.add(Collections.nCopies(arity - fixed, "x").toArray(String[]::new));
            }
            var all = ((TrellisTraversal<?, ?>) method.invoke(start, arguments.toArray())).getBytecode().getStepInstructions();
            var last = all.get(all.size() - 1);
            return Arrays.stream(last.getArguments()).map(argument -> " " + argument).reduce(last.getOperator(), String::concat);
        }
        throw new NoSuchMethodException(place + " " + name);
    }

    static Map<String, Object> tour(Cluster cluster, String folder, List<String> methods) throws Exception {
        var g = traversal(TrellisTraversalSource.class).with(DriverRemoteConnection.using(cluster, "g"));
        var s = traversal(TrellisTraversalSource.class).with(DriverRemoteConnection.using(cluster, "schema"));
        var instructions = new ArrayList<String>();
        for (var method : methods) {
            var parts = method.split(":");
            instructions.add(instruction(s, parts[0], parts[1], Integer.parseInt(parts[2])));
        }
        var report = new HashMap<String, Object>(Map.of("instructions", instructions));

        s.addVType("plant").propertyType("name").constraint("type", String.class).metaPropertyType("since").iterate();
        s.vertexType("plant").as("a").addIndex("byName", "name").constraint("unique", true).iterate();
        s.addEType("helps").constraint("description", "x").from(__.vertexType("plant")).iterate();
        s.V().has("name", "helps").to("plant").constraint("description", null).iterate();
        s.edgeType().edgeRole("plant", Direction.OUT).constraint("maxCount", 3).iterate();
        report.put("loaded", g.loadSchema(Files.readString(Path.of(folder, "more.json"))).size());
        report.put("schema", g.readSchema());
        report.put("roles", s.edgeType("helps").edgeRole("plant").count().next());

        g.addV("plant").property(T.id, 1).property("name", "bean").iterate();
        report.put("planned", g.planSchema(Files.readString(Path.of(folder, "tighter.json")), Change.Option.MERGE));
        var patient = g.with("evaluationTimeout", 60000);
        report.put("related", patient.V().map(__.has("name").type()).instances().values("name").next());
        try {
            g.applySchema("{\"vertexTypes\": 7}");
        } catch (CompletionException e) {
            report.put("refused", e.getMessage().contains("line 1"));
        }

        var tx = g.tx();
        var inside = tx.begin(TrellisTraversalSource.class);
        inside.V().drop().iterate();
        inside.applySchema("{}", Change.Option.DROP);
        report.put("inside", inside.readSchema().vertexTypes().size());
        tx.rollback();
        report.put("after", g.readSchema().vertexTypes().size());
        return report;
    }
}
