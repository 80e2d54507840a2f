package trellis.client;

import java.util.List;
import java.util.Map;

/** An edge label. Its roles are those of from() and then those of to(), each in the order of their names. */
public record EdgeType(
        String name,
        Map<String, Object> constraints,
        Map<String, PropertyType> properties,
        Map<String, Map<String, Object>> indexes,
        List<EdgeRole> roles) {}
