package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.queuescope.testbed.Lab;
import io.queuescope.testbed.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class AlertRulesTest {
  @Test
  void theRulesPassTheirPromtoolTests() {
    try (Lab lab = new Lab()) {
      Path tests = Project.root().resolve("grafana/test/alerts.test.yaml");
      assertThat(lab.machine().run("promtool", "test", "rules", tests)).contains("SUCCESS");
    }
  }
}
