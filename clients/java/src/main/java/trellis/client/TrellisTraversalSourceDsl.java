package trellis.client;

import java.util.List;
import java.util.Map;
import org.apache.tinkerpop.gremlin.process.remote.RemoteConnection;
import org.apache.tinkerpop.gremlin.process.traversal.TraversalStrategies;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.DefaultGraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.structure.Graph;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/**
 * What {@link TrellisTraversalSource}, which is generated from this, adds to the driver's source. The steps start on a
 * schema's source, such as "schema". The other methods work on a graph's source too.
 */
public class TrellisTraversalSourceDsl extends GraphTraversalSource {
    TrellisTraversalSourceDsl(Graph graph, TraversalStrategies strategies) {
        super(graph, strategies);
    }

    TrellisTraversalSourceDsl(Graph graph) {
        super(graph);
    }

    TrellisTraversalSourceDsl(RemoteConnection connection) {
        super(connection);
    }

    /** Declares a vertex type. */
    public GraphTraversal<Vertex, Vertex> addVType(String name) {
        return RemoteOnlyStep.append(start(), "addVType", name);
    }

    /** Declares an edge type. from() and to() give it roles. */
    public GraphTraversal<Vertex, Vertex> addEType(String name) {
        return RemoteOnlyStep.append(start(), "addEType", name);
    }

    /** Yields a graph-wide key, which it declares if need be. */
    public GraphTraversal<Vertex, Vertex> propertyType(String name) {
        return RemoteOnlyStep.append(start(), "propertyType", name);
    }

    /** Yields the vertex types with these names, or all. */
    public GraphTraversal<Vertex, Vertex> vertexType(String... names) {
        return RemoteOnlyStep.append(start(), "vertexType", (Object[]) names);
    }

    /** Yields the edge types with these names, or all. */
    public GraphTraversal<Vertex, Vertex> edgeType(String... names) {
        return RemoteOnlyStep.append(start(), "edgeType", (Object[]) names);
    }

    /** Builds an index on all labels. */
    public GraphTraversal<Vertex, Vertex> addIndex(String name, String... keys) {
        return RemoteOnlyStep.append(start(), "addIndex", RemoteOnlyStep.arguments(name, keys));
    }

    /** Returns the schema as it is now. */
    public GraphSchema readSchema() {
        return SchemaFile.parse(storeSchema());
    }

    /** Returns the text of the schema file. */
    public String storeSchema() {
        return this.<String>call("schema.store").next();
    }

    /** Merges the text of a schema file into the schema. */
    public List<Change> loadSchema(String file) {
        return changes("schema.load", Map.of("schema", file));
    }

    /** Lists the changes that applySchema would make, with the stored data that stands in their way. */
    public List<Change> planSchema(String file, Change.Option... options) {
        return changes("schema.plan", parameters(file, options));
    }

    /** Makes the schema equal to the text of a schema file, all or nothing. */
    public List<Change> applySchema(String file, Change.Option... options) {
        return changes("schema.apply", parameters(file, options));
    }

    private GraphTraversal.Admin<Vertex, Vertex> start() {
        return new DefaultGraphTraversal<>(clone());
    }

    private static Map<String, Object> parameters(String file, Change.Option[] options) {
        var given = List.of(options);
        return Map.of("schema", file, "drop", given.contains(Change.Option.DROP), "merge", given.contains(Change.Option.MERGE));
    }

    private List<Change> changes(String service, Map<String, Object> parameters) {
        return this.<Map<String, Object>>call(service, parameters).toList().stream().map(Change::of).toList();
    }
}
