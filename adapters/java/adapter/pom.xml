<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>backstack</groupId>
    <artifactId>backstack-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>backstack-adapter</artifactId>
  <description>Speaks the subject protocol for a container that is written in Java.</description>

  <build>
    <!-- The sources lie where javac alone can build them with the example. -->
    <sourceDirectory>../backstack</sourceDirectory>
  </build>
</project>
