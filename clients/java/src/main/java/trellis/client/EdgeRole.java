package trellis.client;

import java.util.Map;
import org.apache.tinkerpop.gremlin.structure.Direction;

/** A vertex type at one end of an edge type: OUT for from(), and IN for to(). */
public record EdgeRole(String edgeType, String vertexType, Direction direction, Map<String, Object> constraints) {}
