<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>trellis</groupId>
  <artifactId>trellis-client</artifactId>
  <version>0.1.0</version>
  <description>Trellis's schema steps and schema file for the TinkerPop driver</description>

  <!-- After a change of versions, change .ci/install.d/maven too, so that it fetches them. -->
  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.tinkerpop</groupId>
      <artifactId>gremlin-driver</artifactId>
      <version>3.8.1</version>
    </dependency>
    <!-- Generates TrellisTraversal, TrellisTraversalSource and __ from the two Dsl types.
         It takes the stock steps from the driver above, whatever its own version. -->
    <dependency>
      <groupId>org.apache.tinkerpop</groupId>
      <artifactId>gremlin-annotations</artifactId>
      <version>3.7.4</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.apache.tinkerpop</groupId>
          <artifactId>gremlin-core</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.13.0</version>
        <configuration>
          <annotationProcessors>
            <processor>org.apache.tinkerpop.gremlin.process.traversal.dsl.GremlinDslProcessor</processor>
          </annotationProcessors>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
