package trellis.client;

import org.apache.tinkerpop.gremlin.process.traversal.dsl.GremlinDsl;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.structure.Direction;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/** The schema steps of {@link TrellisTraversal} and {@link __}, which are generated from this. */
@GremlinDsl(traversalSource = "trellis.client.TrellisTraversalSourceDsl")
public interface TrellisTraversalDsl<S, E> extends RoleSteps<S, E> {
    /** Declares a vertex type. */
    default GraphTraversal<S, Vertex> addVType(String name) {
        return RemoteOnlyStep.append(this, "addVType", name);
    }

    /** Declares an edge type. from() and to() give it roles. */
    default GraphTraversal<S, Vertex> addEType(String name) {
        return RemoteOnlyStep.append(this, "addEType", name);
    }

    /** Yields a type's key, which it declares if need be. */
    default GraphTraversal<S, Vertex> propertyType(String name) {
        return RemoteOnlyStep.append(this, "propertyType", name);
    }

    /** Yields a key of a property type, which it declares if need be. */
    default GraphTraversal<S, Vertex> metaPropertyType(String name) {
        return RemoteOnlyStep.append(this, "metaPropertyType", name);
    }

    /** Sets a constraint, or with null removes it. */
    @GremlinDsl.AnonymousMethod(returnTypeParameters = {"A", "A"}, methodTypeParameters = {"A"})
    default GraphTraversal<S, E> constraint(String key, Object value) {
        return RemoteOnlyStep.append(this, "constraint", key, value);
    }

    /** Yields the vertex types with these names, or all. */
    default GraphTraversal<S, Vertex> vertexType(String... names) {
        return RemoteOnlyStep.append(this, "vertexType", (Object[]) names);
    }

    /** Yields the edge types with these names, or all. */
    default GraphTraversal<S, Vertex> edgeType(String... names) {
        return RemoteOnlyStep.append(this, "edgeType", (Object[]) names);
    }

    /** Yields an edge type's roles at a vertex type, which is given as itself, by name or by a traversal. */
    default GraphTraversal<S, Edge> edgeRole(Object vertexType) {
        return RemoteOnlyStep.append(this, "edgeRole", vertexType);
    }

    /** Yields an edge type's role at a vertex type in one direction. */
    default GraphTraversal<S, Edge> edgeRole(Object vertexType, Direction direction) {
        return RemoteOnlyStep.append(this, "edgeRole", vertexType, direction);
    }

    /** Builds an index on a type. */
    default GraphTraversal<S, Vertex> addIndex(String name, String... keys) {
        return RemoteOnlyStep.append(this, "addIndex", RemoteOnlyStep.arguments(name, keys));
    }

    /** Moves from a vertex, edge or property to its type. */
    default GraphTraversal<S, Vertex> type() {
        return RemoteOnlyStep.append(this, "type");
    }

    /** Moves from a type or role to its vertices, edges or properties. */
    default <E2> GraphTraversal<S, E2> instances() {
        return RemoteOnlyStep.append(this, "instances");
    }
}
