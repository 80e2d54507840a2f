package trellis.client;

import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.structure.Vertex;

/**
 * Lets from() and to() follow any step that yields an edge type. The driver takes them for modulators, and refuses
 * them after most steps. They stand apart from the DSL, whose generator would declare them twice.
 */
interface RoleSteps<S, E> extends GraphTraversal.Admin<S, E> {
    @Override
    default GraphTraversal<S, E> from(String vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.from(vertexType);
    }

    @Override
    default GraphTraversal<S, E> from(Vertex vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.from(vertexType);
    }

    @Override
    default GraphTraversal<S, E> from(Traversal<?, ?> vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.from(vertexType);
    }

    @Override
    default GraphTraversal<S, E> to(String vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.to(vertexType);
    }

    @Override
    default GraphTraversal<S, E> to(Vertex vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.to(vertexType);
    }

    @Override
    default GraphTraversal<S, E> to(Traversal<?, ?> vertexType) {
        RemoteOnlyStep.admitRole(this);
        return GraphTraversal.Admin.super.to(vertexType);
    }
}
