package trellis.client;

import java.util.Map;

/** A vertex label. */
public record VertexType(
        String name,
        Map<String, Object> constraints,
        Map<String, PropertyType> properties,
        Map<String, Map<String, Object>> indexes) {}
