package io.queuescope.collector;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.RecordComponent;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class FigureTest {
  @Test
  void theTableHasEveryComponentOfABottleneckUnderItsName() throws ReflectiveOperationException {
    PathReport.Bottleneck numbered = Figure.bottleneck(figure -> Estimate.given(figure.ordinal()));
    RecordComponent[] components = PathReport.Bottleneck.class.getRecordComponents();
    assertThat(components).hasSameSizeAs(Figure.values());
    for (Figure figure : Figure.values()) {
      RecordComponent component = components[figure.ordinal()];
      assertThat(component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT))
          .isEqualTo(figure.key());
      assertThat(component.getAccessor().invoke(numbered))
          .isEqualTo(figure.of(numbered))
          .isEqualTo(Estimate.given(figure.ordinal()));
    }
  }
}
