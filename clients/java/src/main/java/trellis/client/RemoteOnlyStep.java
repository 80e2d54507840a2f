package trellis.client;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.tinkerpop.gremlin.process.traversal.Traversal;
import org.apache.tinkerpop.gremlin.process.traversal.Traverser;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversal;
import org.apache.tinkerpop.gremlin.process.traversal.step.FromToModulating;
import org.apache.tinkerpop.gremlin.process.traversal.step.util.AbstractStep;

/**
 * Holds a schema step's place. Only bytecode is sent, but the driver also builds each traversal locally, and applies
 * as(), from() and the like to its last step.
 */
final class RemoteOnlyStep<S, E> extends AbstractStep<S, E> implements FromToModulating {
    private static final long serialVersionUID = 1;

    private RemoteOnlyStep(Traversal.Admin<?, ?> traversal) {
        super(traversal);
    }

    static <S, E> GraphTraversal<S, E> append(GraphTraversal.Admin<S, ?> traversal, String step, Object... arguments) {
        traversal.getBytecode().addStep(step, arguments);
        return traversal.addStep(new RemoteOnlyStep<Object, E>(traversal));
    }

    static Object[] arguments(String first, String[] rest) {
        return Stream.concat(Stream.of(first), Arrays.stream(rest)).toArray();
    }

    /** Makes the traversal end in a step that from() and to() may follow. */
    static void admitRole(GraphTraversal.Admin<?, ?> traversal) {
        if (!(traversal.getEndStep() instanceof FromToModulating)) {
            traversal.addStep(new RemoteOnlyStep<Object, Object>(traversal));
        }
    }

    @Override
    protected Traverser.Admin<E> processNextStart() {
        throw new IllegalStateException("schema steps need a remote connection to a Trellis server");
    }

    @Override
    public void addFrom(String vertexType) {}

    @Override
    public void addFrom(Traversal.Admin<?, ?> vertexType) {}

    @Override
    public void addTo(String vertexType) {}

    @Override
    public void addTo(Traversal.Admin<?, ?> vertexType) {}
}
