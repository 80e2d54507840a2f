package trellis.client;

import java.util.Map;

/**
 * A schema at one moment. Values are as the schema file has them.
 *
 * @param settings those that differ from their default, such as mode
 * @param properties the graph-wide keys
 * @param indexes the indexes on all labels: for each name, its keys and constraints
 */
public record GraphSchema(
        Map<String, Object> settings,
        Map<String, VertexType> vertexTypes,
        Map<String, EdgeType> edgeTypes,
        Map<String, PropertyType> properties,
        Map<String, Map<String, Object>> indexes) {}
