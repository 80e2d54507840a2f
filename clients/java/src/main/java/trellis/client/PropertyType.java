package trellis.client;

import java.util.Map;

/** A key. Its data type is the constraint "type", and its properties are meta-properties. */
public record PropertyType(
        String name,
        Map<String, Object> constraints,
        Map<String, PropertyType> properties,
        Map<String, Map<String, Object>> indexes) {}
