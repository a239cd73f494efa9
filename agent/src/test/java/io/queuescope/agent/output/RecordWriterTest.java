package io.queuescope.agent.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.queuescope.agent.replay.Replay;
import io.queuescope.collector.Estimate;
import io.queuescope.collector.Hints;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jackson's mapper gives the expected text. */
class RecordWriterTest {
  private record Plain(Object rttP50Seconds, Object inAQueue, Object x) {}

  private record Renamed(@JsonProperty("other") Object inner, @JsonIgnore int hidden) {}

  private record Flattened(@JsonUnwrapped Plain inner) {}

  record WithGetter(Object inner) {
    public boolean isFull() {
      return inner != null;
    }
  }

  private static final Object[] LEAVES = {
    null,
    true,
    7,
    Long.MIN_VALUE,
    0.1f,
    -0.0,
    1e-7,
    Double.NaN,
    Double.NEGATIVE_INFINITY,
    "",
    "\"</a>\\\n\u001b ü 😀",
    Estimate.Status.LOWER_BOUND,
    new double[] {1, 2.5},
    Set.of("one"),
    Map.of(Estimate.Status.GIVEN, 1),
    Map.of(3, "three"),
    Json.tree(Estimate.given(2))
  };

  @ParameterizedTest
  @ValueSource(strings = {"congested.pcap.gz", "slow-download.pcap.gz"})
  void aReportIsWrittenAsTheMapperWould(String example) throws IOException {
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    assertSameAsMapper(Replay.report(Path.of("../examples", example), Hints.NONE, nowhere));
  }

  @Test
  void soIsAnyMixOfPlainAndOtherValues() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 1000; trial++) {
      assertSameAsMapper(Arrays.asList(value(random, 4)));
    }
  }

  private static Object value(Random random, int depth) {
    if (depth == 0) {
      return LEAVES[random.nextInt(LEAVES.length)];
    }
    Object inner = value(random, random.nextInt(depth));
    Plain plain = new Plain(inner, value(random, depth - 1), random.nextGaussian());
    Map<String, Object> map = new LinkedHashMap<>();
    List<Object> list = new ArrayList<>();
    for (int left = random.nextInt(3); left > 0; left--) {
      map.put("keptAsItIs" + left, value(random, random.nextInt(depth)));
      list.add(value(random, random.nextInt(depth)));
    }
    Object[] choices = {
      plain, map, list, new Renamed(inner, 1), new Flattened(plain), new WithGetter(inner)
    };
    return choices[random.nextInt(choices.length)];
  }

  private static void assertSameAsMapper(Object value) throws IOException {
    assertThat(Json.pretty(value))
        .isEqualTo(Mapper.INSTANCE.writerWithDefaultPrettyPrinter().writeValueAsString(value));
    assertThat(new String(Json.compact(value), UTF_8))
        .isEqualTo(new String(Mapper.INSTANCE.writeValueAsBytes(value), UTF_8));
  }
}
