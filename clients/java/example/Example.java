import static org.apache.tinkerpop.gremlin.process.traversal.AnonymousTraversalSource.traversal;

import java.net.URI;
import java.util.concurrent.CompletionException;
import org.apache.tinkerpop.gremlin.driver.Cluster;
import org.apache.tinkerpop.gremlin.driver.exception.ResponseException;
import org.apache.tinkerpop.gremlin.driver.remote.DriverRemoteConnection;
import org.apache.tinkerpop.gremlin.structure.Direction;
import trellis.client.TrellisTraversalSource;
import trellis.client.__;

/** Declares a schema, reads it, and migrates it. Run it on an empty graph, with the server's URL. */
public class Example {
    public static void main(String[] args) {
        var url = URI.create(args[0]);
        var cluster = Cluster.build(url.getHost()).port(url.getPort()).create();
        try {
            run(cluster);
        } finally {
            cluster.close();
        }
    }

    static void run(Cluster cluster) {
        var g = traversal(TrellisTraversalSource.class).with(DriverRemoteConnection.using(cluster, "g"));
        var s = traversal(TrellisTraversalSource.class).with(DriverRemoteConnection.using(cluster, "schema"));
        s.addVType("plant").propertyType("name").constraint("type", String.class).constraint("unique", true).iterate();
        s.addEType("helps").from("plant").to("plant").iterate();
        s.edgeType("helps").edgeRole("plant", Direction.OUT).constraint("maxCount", 3).iterate();
        g.addV("plant").property("name", "bean").iterate();

        System.out.println("type: " + g.V().has("name", "bean").type().values("name").next());
        System.out.println("in use: " + s.vertexType().where(__.instances()).values("name").next());
        var plant = g.readSchema().vertexTypes().get("plant");
        System.out.println("unique: " + plant.properties().get("name").constraints().get("unique"));

        var file = g.storeSchema().replace("\"maxCount\": 3", "\"maxCount\": 5");
        g.planSchema(file).forEach(change -> System.out.println("plan: " + change.subject() + " " + change.change()));
        System.out.println("applied: " + g.applySchema(file).size());

        try {
            g.addV("plant").property("name", "bean").iterate();
        } catch (CompletionException e) {
            var refusal = (ResponseException) e.getCause();
            System.out.println("refused: " + refusal.getStatusAttributes().orElseThrow().get("code"));
        }
    }
}
