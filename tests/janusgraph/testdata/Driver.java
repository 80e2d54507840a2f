import static org.apache.tinkerpop.gremlin.process.traversal.AnonymousTraversalSource.traversal;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.tinkerpop.gremlin.driver.Cluster;
import org.apache.tinkerpop.gremlin.driver.remote.DriverRemoteConnection;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.structure.Edge;
import org.apache.tinkerpop.gremlin.util.MessageSerializer;
import org.apache.tinkerpop.gremlin.util.ser.GraphBinaryMessageSerializerV1;
import org.apache.tinkerpop.gremlin.util.ser.GraphSONMessageSerializerV2;
import org.apache.tinkerpop.gremlin.util.ser.GraphSONMessageSerializerV3;
import org.janusgraph.core.attribute.Geo;
import org.janusgraph.core.attribute.Geoshape;
import org.janusgraph.core.attribute.Text;
import org.janusgraph.graphdb.relations.RelationIdentifier;

/** Asks the Graph of the Gods, at the port given, with JanusGraph's own types in each wire format. */
public class Driver {
  static final List<String> SHAPES = List.of(
      "POINT (23.5 37.25)", "POINT (23 38)", "BUFFER (POINT (23.5 37.25), 2)", "ENVELOPE (1, 3.5, 4, 2)", "LINESTRING (1 2, 3.5 4)",
      "POLYGON ((0 0, 3 0, 3 4.5, 0 0))", "MULTIPOINT ((1 2), (3 4))", "MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))",
      "MULTIPOLYGON (((0 0, 3 0, 3 4, 0 0)), ((5 5, 6 5, 6 7, 5 5)))", "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (5 6, 7 8))");

  static int checks;

  public static void main(String[] args) throws Exception {
    List<MessageSerializer<?>> formats =
        List.of(new GraphBinaryMessageSerializerV1(), new GraphSONMessageSerializerV3(), new GraphSONMessageSerializerV2());
    for (MessageSerializer<?> format : formats) {
      format.configure(Map.of("ioRegistries", List.of("org.janusgraph.graphdb.tinkerpop.JanusGraphIoRegistry")), null);
      Cluster cluster = Cluster.build("127.0.0.1").port(Integer.parseInt(args[0])).serializer(format).create();
      try {
        checks = 0;
        GraphTraversalSource g = traversal().withRemote(DriverRemoteConnection.using(cluster));
        readShapes(g);
        writeShapes(g);
        askPredicates(g);
        sendIdsAndTimes(g);
        System.out.println(format.getClass().getSimpleName() + " " + checks);
      } finally {
        cluster.close();
      }
    }
  }

  static void expect(Object what, Object got, Object want) {
    if (!want.equals(got)) {
      throw new AssertionError(what + " gave " + got + ", and not " + want);
    }
    checks++;
  }

  static void readShapes(GraphTraversalSource g) {
    Edge battle = g.E().has("time", 17).next();
    expect("an edge's shape", battle.value("place"), Geoshape.point(35.3, 25.16));
    expect("an edge by its id", g.E(battle.id()).values("place").next(), Geoshape.point(35.3, 25.16));
  }

  static void writeShapes(GraphTraversalSource g) throws Exception {
    for (String text : SHAPES) {
      Geoshape shape = Geoshape.fromWkt(text);
      Object id = g.addV("region").property("place", shape).id().next();
      Geoshape stored = (Geoshape) g.V(id).values("place").next();
      expect(text, stored.getType() + " " + stored, shape.getType() + " " + shape);
      // A mistake that reading and writing share would pass the check above.
      expect(text, g.V(id).has("place", Geo.geoIntersect(Geoshape.point(shape.getPoint(0).getLatitude(), shape.getPoint(0).getLongitude())))
          .count().next(), 1L);
      g.V(id).drop().iterate();
    }
  }

  static void sendIdsAndTimes(GraphTraversalSource g) {
    for (String id : List.of("4r7-3a0-dg5-6bs", "16p-360-sl", "4r7-Sada-dg5-Sbo")) {
      expect("a relation's id", g.<Object>inject(RelationIdentifier.parse(id)).next(), id);
    }
    expect("an instant", g.inject(Instant.ofEpochSecond(-5, 7000)).asString().next(), "1969-12-31T23:59:55.000007Z");
  }

  static void askPredicates(GraphTraversalSource g) {
    for (Map.Entry<P<?>, String> asked : List.<Map.Entry<P<?>, String>>of(
        Map.entry(Geo.geoWithin(Geoshape.circle(36, 24, 135)), "[minotaur]"),
        Map.entry(Geo.geoIntersect(Geoshape.box(30, 20, 34, 36)), "[cetus, medusa]"),
        Map.entry(Geo.geoDisjoint(Geoshape.box(30, 20, 34, 36)), "[cerberus, minotaur]"),
        Map.entry(Geo.geoContains(Geoshape.box(30, 20, 34, 36)), "[]"))) {
      expect(asked.getKey(), g.E().has("place", asked.getKey()).inV().values("name").order().toList().toString(), asked.getValue());
    }
    for (Map.Entry<P<?>, String> asked : List.<Map.Entry<P<?>, String>>of(
        Map.entry(Text.textContains("LIKES"), "[poseidon, zeus]"), Map.entry(Text.textNotContains("likes"), "[hades]"),
        Map.entry(Text.textContainsPrefix("st"), "[hades, poseidon]"), Map.entry(Text.textNotContainsPrefix("st"), "[zeus]"),
        Map.entry(Text.textContainsRegex("th.+r"), "[zeus]"), Map.entry(Text.textNotContainsRegex("th.+r"), "[hades, poseidon]"),
        Map.entry(Text.textContainsFuzzy("thundr"), "[zeus]"), Map.entry(Text.textNotContainsFuzzy("thundr"), "[hades, poseidon]"),
        Map.entry(Text.textContainsPhrase("short straw"), "[hades]"), Map.entry(Text.textNotContainsPhrase("short straw"), "[poseidon, zeus]"),
        Map.entry(Text.textPrefix("likes"), "[poseidon]"), Map.entry(Text.textNotPrefix("likes"), "[hades, zeus]"),
        Map.entry(Text.textRegex(".*straw"), "[hades]"), Map.entry(Text.textNotRegex(".*straw"), "[poseidon, zeus]"),
        Map.entry(Text.textFuzzy("drew the shirt straw"), "[hades]"), Map.entry(Text.textNotFuzzy("drew the shirt straw"), "[poseidon, zeus]"))) {
      expect(asked.getKey(), g.E().has("reason", asked.getKey()).outV().values("name").order().toList().toString(), asked.getValue());
    }
  }
}
