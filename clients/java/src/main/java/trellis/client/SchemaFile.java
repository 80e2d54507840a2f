package trellis.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.tinkerpop.gremlin.structure.Direction;
import org.apache.tinkerpop.shaded.jackson.databind.ObjectMapper;

/** Turns a schema file, as the server writes it, into records. */
final class SchemaFile {
    private static final List<String> STRUCTURE = List.of("properties", "indexes", "from", "to", "constraints");

    private SchemaFile() {}

    static GraphSchema parse(String text) {
        Map<String, Object> file;
        try {
            file = object(new ObjectMapper().readValue(text, Object.class));
        } catch (IOException e) {
            throw new UncheckedIOException("the server's schema file cannot be read", e);
        }
        var settings = new LinkedHashMap<>(file);
        settings.keySet().removeAll(List.of("format", "vertexTypes", "edgeTypes"));
        return new GraphSchema(
                constraints(settings),
                section(file, "vertexTypes", (name, d) -> new VertexType(name, constraints(d), properties(d), indexes(d))),
                section(file, "edgeTypes", SchemaFile::edgeType),
                properties(file),
                indexes(file));
    }

    private static EdgeType edgeType(String name, Map<String, Object> definition) {
        var roles = new ArrayList<EdgeRole>();
        for (var direction : List.of(Direction.OUT, Direction.IN)) {
            var end = direction == Direction.OUT ? "from" : "to";
            roles.addAll(section(definition, end, (type, d) -> new EdgeRole(name, type, direction, constraints(d))).values());
        }
        return new EdgeType(name, constraints(definition), properties(definition), indexes(definition), List.copyOf(roles));
    }

    private static Map<String, PropertyType> properties(Map<String, Object> owner) {
        return section(owner, "properties", (name, d) -> new PropertyType(name, constraints(d), properties(d), indexes(d)));
    }

    private static Map<String, Map<String, Object>> indexes(Map<String, Object> owner) {
        return section(owner, "indexes", (name, d) -> constraints(d));
    }

    private static Map<String, Object> constraints(Map<String, Object> definition) {
        var constraints = new LinkedHashMap<>(definition);
        constraints.keySet().removeAll(STRUCTURE);
        constraints.putAll(object(definition.get("constraints")));
        return Collections.unmodifiableMap(constraints);
    }

    private static <T> Map<String, T> section(
            Map<String, Object> owner, String word, BiFunction<String, Map<String, Object>, T> read) {
        var members = new LinkedHashMap<String, T>();
        object(owner.get(word)).forEach((name, member) -> members.put(name, read.apply(name, object(member))));
        return Collections.unmodifiableMap(members);
    }

    /** Spells out the file's short forms: a key that is just its type, and roles that are just names. */
    private static Map<String, Object> object(Object json) {
        var members = new LinkedHashMap<String, Object>();
        if (json instanceof String type) {
            members.put("type", type);
        } else if (json instanceof List<?> names) {
            names.forEach(name -> members.put((String) name, Map.of()));
        } else if (json instanceof Map<?, ?> map) {
            map.forEach((name, member) -> members.put((String) name, member));
        }
        return members;
    }
}
