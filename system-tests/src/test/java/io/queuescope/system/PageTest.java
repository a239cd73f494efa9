package io.queuescope.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.queuescope.testbed.Await;
import io.queuescope.testbed.Host;
import io.queuescope.testbed.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The page in Chromium, on staged reports. {@link CongestedPathTest} shows it a real agent. */
class PageTest {
  private static final String NAMES = "#list tbody a";
  private static final String UNKNOWN = "{'status':'unknown','reason':'no reply has come'}";

  private static Lab lab;
  private static Browser browser;

  @BeforeAll
  static void startBrowser() {
    lab = new Lab();
    Host host = lab.host("desk");
    host.java(StagedAgent.class, StagedAgent.pageFolder())
        .await("the page", () -> host.get(StagedAgent.URL).ok());
    browser = new Browser(host);
  }

  @AfterEach
  void nothingWentWrongInTheBrowser() {
    assertThat(browser.errors()).isEmpty();
  }

  @AfterAll
  static void closeLab() {
    lab.close();
  }

  @Test
  void ranksByAvailableBandwidthWithUnknownLastInBothDirections() {
    show(List.of(measured("a", 0.2), dead("b"), measured("c", 1.2), measured("d", 0.9)), "");
    assertThat(browser.texts(NAMES)).containsExactly("c", "d", "a", "b");
    assertThat(browser.texts("#states button"))
        .containsExactly("1 down", "1 overloaded", "1 busy", "1 clear");

    browser.click("[data-sort=available]");
    assertThat(browser.texts(NAMES)).containsExactly("a", "d", "c", "b");
    browser.click("[data-sort=name]");
    assertThat(browser.texts(NAMES)).containsExactly("a", "b", "c", "d");
    browser.click("#states .down");
    assertThat(browser.texts(NAMES)).containsExactly("b");
  }

  @Test
  void eachFigureComesWithItsIntervalOrItsReason() {
    show(List.of(measured("paris", 0.5), dead("rome")), "");
    assertThat(browser.texts("#summary")).containsExactly("Packets queue for 412 µs");
    assertThat(browser.texts("#headline dd"))
        .containsExactly(
            "5 Mbit/s", "4.5 to 5.5 Mbit/s",
            "10 Mbit/s", "as given",
            "5 Mbit/s", "4.5 to 5.5 Mbit/s",
            "50 %", "45 to 55 %",
            "≥ 12.5 ms", "the queue never overflowed");

    browser.click("#list .down a");
    browser.awaitText("#name", "rome");
    assertThat(browser.texts("#headline dd")).containsOnly("unknown", "no reply has come");
    assertThat(browser.texts(".plot.no-data")).hasSize(4);
  }

  @Test
  void followsTheAgentAndMarksItsFiguresWhileItDoesNotAnswer() throws IOException {
    show(List.of(measured("paris", 0.5)), "");
    stage(List.of(measured("paris", 0.8)), "");
    browser.awaitText("#charts .u-value", "8 Mbit/s");

    Files.delete(lab.folder().resolve("api/v1/paths"));
    browser.awaitText("#trouble", "The figures below are from");
    assertThat(browser.texts(NAMES)).containsExactly("paris");

    stage(List.of(), "");
    browser.awaitText("#no-paths", "No paths yet");
    assertThat(browser.texts("#trouble")).isEmpty();
    assertThat(browser.errors()).allMatch(error -> error.contains("404"));
  }

  @Test
  void aThousandPathsArePagedAndCanBeSearched() {
    show(IntStream.range(0, 1000).mapToObj(i -> measured("site-" + i, i / 1000.0)).toList(), "");
    assertThat(browser.texts(NAMES)).hasSize(25).startsWith("site-999", "site-998");
    browser.click("#next");
    assertThat(browser.texts("#range")).containsExactly("26 to 50 of 1,000");
    assertThat(browser.texts(NAMES)).startsWith("site-974");
    browser.screenshot("thousand.png");

    browser.type("#filter", "SITE-12");
    assertThat(browser.texts(NAMES)).hasSize(11).startsWith("site-129").endsWith("site-12");
  }

  @Test
  void usersTextStaysText() {
    String name = "<img src=x> & \"Zürich\" 100% #1+";
    String model =
        json("{'name':%1$s,'kind':'red','path':%1$s,'error':%1$s,'words':[%1$s]}")
            .formatted(new TextNode(name));
    show(List.of(measured("first", 1.1), measured(name, 0.1)), model);

    browser.click("#list .clear a");
    browser.awaitText("#name", name);
    assertThat(browser.texts("#models :is(h3, p)"))
        .containsExactly(name, "No answer: " + name, name);
    assertThat(browser.texts("main img")).isEmpty();
  }

  @Test
  void showsAModelsFiguresInTheirUnits() {
    String models =
        json(
            """
            {'name':'transfer','kind':'processor-sharing','path':'paris','words':['It is slow.'],
             'figures':[
              {'name':'throughput_bytes_per_second','class':'web','value':250e3,'low':1e5,'high':5e5},
              {'name':'blocking_ratio','value':0.0125,'low':0.01},
              {'name':'stable','value':1,'verdict':true,'uncertain':true}]},
            {'name':'trunk','kind':'loss-network','words':['Calls get through.'],'figures':[]}
            """);
    show(List.of(measured("paris", 0.5)), models);

    assertThat(browser.texts("#models :is(th, td)"))
        .containsExactly(
            "Throughput (web)", "800 kbit/s to 4 Mbit/s 2 Mbit/s",
            "Blocking", "1 % or more 1.25 %",
            "Stable", "uncertain");
    assertThat(browser.texts("#other-models p")).containsExactly("Calls get through.");
  }

  @Test
  void fitsAPhoneAndFollowsTheDarkTheme() {
    show(List.of(measured("a-very-long-name-".repeat(8), 1.2), dead("rome")), "");
    String background = "getComputedStyle(document.body).backgroundColor";
    String light = browser.evaluate(background).asText();
    try {
      browser.preferColours("dark");
      browser.resize(390, 1400);
      Await.until(
          "a page no wider than the screen",
          () -> browser.evaluate("document.documentElement.scrollWidth").asInt() <= 390);
      assertThat(browser.evaluate(background).asText()).isNotEqualTo(light);
      browser.screenshot("phone.png");
    } finally {
      browser.preferColours("light");
      browser.resize(1440, 900);
    }
  }

  private static void show(List<String> paths, String models) {
    stage(paths, models);
    browser.open(StagedAgent.URL);
    browser.awaitText("#updated", "Updated");
  }

  private static void stage(List<String> paths, String models) {
    lab.file("api/v1/models", "{\"models\":[" + models + "]}");
    lab.file("api/v1/paths", "{\"paths\":[" + String.join(",", paths) + "]}");
  }

  /** A path of 10 Mbit/s at the given load. */
  private static String measured(String name, double load) {
    String bottleneck =
        """
        'capacity_bps':{'status':'given','value':1e7},'available_bps':%s,'cross_bps':%s,'load':%s,
        'utilization':%s,
        'buffer_seconds':{'status':'lower_bound','value':0.0125,'reason':'the queue never overflowed'}
        """
            .formatted(
                estimated(1e7 * Math.max(0, 1 - load)),
                estimated(1e7 * load),
                estimated(load),
                estimated(Math.min(1, load)));
    return report(name, true, bottleneck, "'rtt_p50_seconds':0.021");
  }

  private static String dead(String name) {
    String bottleneck =
        "'capacity_bps':%1$s,'available_bps':%1$s,'cross_bps':%1$s,'load':%1$s,'utilization':%1$s,"
            + "'buffer_seconds':%1$s";
    return report(name, false, bottleneck.formatted(UNKNOWN), "");
  }

  private static String report(String name, boolean up, String bottleneck, String delay) {
    return json("""
            {'name':%s,'summary':'packets queue for 412 us','up':%s,'notes':[],'clock':{},
             'probes':{'sent':9,'received':9,'lost':0,'lost_forward':0,'lost_reverse':0},
             'bottleneck':{%s},'delay':{%s},'schemes':{'II':{'reason':'no loss'}},
             'fit':{'model':'unknown','reason':'no loss'}}
            """)
        .formatted(new TextNode(name), up, json(bottleneck), json(delay));
  }

  private static String estimated(double value) {
    return "{'status':'estimated','value':%s,'low':%s,'high':%s}"
        .formatted(value, 0.9 * value, 1.1 * value);
  }

  private static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }
}
