package io.queuescope.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(
              "io.queuescope.models",
              "io.queuescope.collector",
              "io.queuescope.probe",
              "io.queuescope.agent");

  private static void mayImportOnly(String module, String... packages) {
    String own = "io.queuescope." + module + "..";
    classes()
        .that()
        .resideInAPackage(own)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            Stream.concat(
                    Stream.of(own, "java..", "javax..", "org.jspecify.."), Stream.of(packages))
                .toArray(String[]::new))
        .check(PRODUCT);
  }

  @Test
  void modelsImportOnlyMathematics() {
    mayImportOnly("models", "org.apache.commons.math3..", "org.ojalgo..", "org.ejml..");
  }

  @Test
  void theCollectorImportsOnlyModelsAndMetrics() {
    mayImportOnly(
        "collector",
        "io.queuescope.models..",
        "io.micrometer..",
        "io.prometheus..",
        "org.HdrHistogram..");
  }

  @Test
  void theProbeModuleImportsOnlyTheCollectorTransportsAndAParser() {
    mayImportOnly(
        "probe",
        "io.queuescope.collector..",
        "io.netty..",
        "com.sun.jna..",
        "org.pcap4j..",
        "com.fasterxml.jackson.core..");
  }

  @Test
  void modelsAndTheCollectorOpenNoSocketAndReadNoClock() {
    noClasses()
        .that()
        .resideInAnyPackage("io.queuescope.models..", "io.queuescope.collector..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.net..")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(java.time.Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void theLibrariesInternalPackagesStayInsideThem() {
    for (String module : new String[] {"models", "collector"}) {
      noClasses()
          .that()
          .resideOutsideOfPackage("io.queuescope." + module + "..")
          .should()
          .dependOnClassesThat()
          .resideInAPackage("io.queuescope." + module + "..internal..")
          .check(PRODUCT);
    }
  }
}
