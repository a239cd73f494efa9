package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.queuescope.testbed.Child;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DemoTest {
  @Test
  void inHalfAMinuteItFindsItsBottleneckAnswersItsModelsAndServesThePage() {
    try (Lab lab = new Lab()) {
      Host host = lab.host("alone");
      Child demo =
          host.queuescope("demo", "--duration", "30s", "--http", "127.0.0.1:9862", "--json");
      demo.awaitOutput("http://127.0.0.1:9862/");
      assertThat(host.get("http://127.0.0.1:9862/").ok()).isTrue();
      JsonNode result = demo.succeed().json();

      Map.of("capacity_bps", 5, "cross_bps", 10, "buffer_seconds", 15)
          .forEach(
              (figure, percent) -> {
                JsonNode found = result.at("/paths/0/bottleneck/" + figure);
                assertThat(found.path("status").asText()).as("%s", found).isEqualTo("estimated");
                assertThat(found.path("value").asDouble())
                    .as(figure)
                    .isCloseTo(result.at("/truth/" + figure).asDouble(), withinPercentage(percent));
              });
      assertThat(result.path("models"))
          .extracting(model -> model.path("status").asText())
          .containsExactly("ok", "ok");
    }
  }
}
