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

/** The page in Chromium, on staged reports. {@link PastTest} shows it a real agent. */
class PageTest {
  private static final String NAMES = "#list tbody a";
  private static final String UNKNOWN = "{'status':'unknown','reason':'too fast to tell'}";

  private static final String HISTORY =
      """
      {'from':1767222040,'to':1767225660,'step':10,'points':[
       {'time_seconds':1767225600,'state':'clear','state_seconds':{'clear':10}},
       {'time_seconds':1767225610,'state':'clear','state_seconds':{'clear':10}},
       {'time_seconds':1767225620,'state':'down','state_seconds':{'down':10},'loss':1},
       {'time_seconds':1767225650,'state':'clear','state_seconds':{'clear':10},
        'rtt_p50_seconds':0.021,'forward':{'load':0.42}}]}
      """;
  private static final String EVENTS =
      "{'events':[{'time_seconds':1767225620,'kind':'state','state':'down','text':'no answer'}]}";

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
  void ranksByStateOrByAFigureWithUnknownLastInBothDirections() {
    show(List.of(measured("a", 0.2), dead("b"), measured("c", 1.2), measured("d", 0.9)), "");
    assertThat(browser.texts(NAMES)).containsExactly("b", "c", "d", "a");
    assertThat(browser.texts("#states button"))
        .containsExactly("1 down", "1 congested", "1 busy", "1 clear");

    browser.click("[data-sort=available]");
    assertThat(browser.texts(NAMES)).containsExactly("c", "d", "a", "b");
    browser.click("[data-sort=available]");
    assertThat(browser.texts(NAMES)).containsExactly("a", "d", "c", "b");
    browser.click("[data-sort=name]");
    assertThat(browser.texts(NAMES)).containsExactly("a", "b", "c", "d");
    browser.click("#states .down");
    assertThat(browser.texts(NAMES)).containsExactly("b");
  }

  @Test
  void eachFigureComesWithItsIntervalOrItsReasonAndNoneAsAnEmptyTile() {
    show(List.of(measured("paris", 0.5), dead("rome")), "");
    assertThat(browser.texts("#name, .direction")).containsExactly("rome");

    browser.click("#list .clear a");
    browser.awaitText("#summary", "Packets queue for 412 µs");
    assertThat(browser.texts("#findings li")).containsExactly("Large packets vanish");
    assertThat(browser.texts("#window").get(0)).startsWith("Estimated 7 s ago from 6,000 probes");
    assertThat(browser.texts(".forward :is(dd, p)"))
        .containsExactly(
            "1 ms",
            "p99 4 ms",
            "500 µs",
            "0.2 %",
            "50 %",
            "45 to 55 %",
            "10 Mbit/s",
            "as given",
            "5 Mbit/s",
            "4.5 to 5.5 Mbit/s",
            "≥ 12.5 ms",
            "Buffer: the queue never overflowed.");
    assertThat(browser.texts(".reverse :is(.badge, dt, p)"))
        .containsExactly(
            "clear",
            "Queueing",
            "Jitter",
            "Loss",
            "Load, capacity, available and buffer: too fast to tell.");
  }

  @Test
  void aTransferHasOnePanelThatSaysWhatLimitedItAndWhere() {
    String transfer =
        """
        'transfer':{'limited_by':'receiver','throughput_bps':4e6},
        'round_trip':{'state':'clear','discipline':'fair','hop':{'ttl':4,'address':'10.77.3.2'},
         'bottleneck':{'capacity_bps':%1$s,'available_bps':%1$s,'load':%1$s,'buffer_seconds':%1$s}},
        """;
    show(List.of(report("a > b tcp", "clear", transfer.formatted(UNKNOWN))), "");
    assertThat(browser.texts(".direction :is(h3, span.trust, dd)"))
        .containsExactly(
            "Transfer",
            "a queue per flow (fair); the queue is before 10.77.3.2, hop 4",
            "4 Mbit/s",
            "limited by the receiver's window");
    assertThat(browser.texts("#window").get(0)).contains("6,000 segments");
  }

  @Test
  void thePastHasItsStatesAvailabilityAndEventsOverTheChosenRange() {
    show(List.of(measured("paris", 0.5)), "");
    assertThat(browser.texts("#availability, #times span"))
        .containsExactly("Availability 75 %", "down 10 s", "clear 30 s");
    assertThat(browser.texts("#strip .run")).hasSize(3);
    assertThat(browser.texts("#strip .mark.down")).hasSize(1);
    assertThat(browser.texts("#events span")).containsExactly("down", "No answer");
    assertThat(browser.texts("#charts .u-value")).contains("42 %", "21 ms");

    browser.click("#ranges a:last-child");
    browser.awaitText("#ranges [aria-current]", "7 days");
    assertThat(browser.evaluate("document.getElementById('csv').search").asText())
        .isEqualTo("?from=-7d&format=csv");
    browser.drag(".u-over", 60);
    Await.until(
        "a closer range",
        () -> browser.evaluate("location.hash").asText().matches("#range=\\d+-\\d+"));
  }

  @Test
  void followsTheAgentAndMarksItsFiguresWhileItDoesNotAnswer() throws IOException {
    show(List.of(measured("paris", 0.5)), "");
    stage(List.of(measured("paris", 0.8)), "");
    browser.awaitText(".forward .value", "80 %");

    Files.delete(lab.folder().resolve("api/v1/fleet"));
    browser.awaitText("#trouble", "The figures below are from");
    assertThat(browser.texts(NAMES)).containsExactly("paris");

    stage(List.of(), "");
    browser.awaitText("#no-paths", "No paths yet");
    assertThat(browser.texts("#trouble")).isEmpty();
    assertThat(browser.errors()).allMatch(error -> error.contains("404"));
  }

  @Test
  void aThousandPathsComeOnRequestAndCanBeSearched() {
    show(IntStream.range(0, 1000).mapToObj(i -> measured("site-" + i, i / 1000.0)).toList(), "");
    assertThat(browser.texts(NAMES)).hasSize(500).startsWith("site-700", "site-701");
    browser.click("#all-lines");
    assertThat(browser.texts(NAMES)).hasSize(1000);

    browser.type("#filter", "SITE-12");
    assertThat(browser.texts(NAMES)).hasSize(11).startsWith("site-12").endsWith("site-129");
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
    browser.click("#group [value=site]");
    browser.awaitText(".group .title", "site=" + name);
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
    lab.file("api/v1/history", json(HISTORY));
    lab.file("api/v1/events", json(EVENTS));
    // Each staged path has the keys of both its report and its line in the fleet.
    String all = "{\"now_seconds\":1767225667,\"paths\":[" + String.join(",", paths) + "]}";
    lab.file("api/v1/paths", all);
    lab.file("api/v1/fleet", all);
  }

  /** A path of 10 Mbit/s at the given load, with a way back that is too fast to measure. */
  private static String measured(String name, double load) {
    String state = load >= 1 ? "congested" : load >= 0.7 ? "busy" : "clear";
    String figures =
        "'available_bps':%s,'load':%s"
            .formatted(estimated(1e7 * Math.max(0, 1 - load)), estimated(load));
    String directions =
        """
        %2$s,'rtt_p50_seconds':0.021,
        'forward':{'state':'%1$s','discipline':'fifo',%3$s,'bottleneck':{%2$s,
          'capacity_bps':{'status':'given','value':1e7},
          'buffer_seconds':{'status':'lower_bound','value':0.0125,'reason':'the queue never overflowed'}}},
        'reverse':{'state':'clear','discipline':'unknown',%3$s,'bottleneck':{
          'capacity_bps':%4$s,'available_bps':%4$s,'load':%4$s,'buffer_seconds':%4$s}},
        """
            .formatted(
                state,
                figures,
                "'loss':0.002,'jitter_seconds':5e-4,'queueing_p50_seconds':1e-3,'queueing_p99_seconds':4e-3",
                UNKNOWN);
    return report(name, state, directions);
  }

  private static String dead(String name) {
    return report(name, "down", "");
  }

  private static String report(String name, String state, String directions) {
    return json("""
            {'name':%1$s,'labels':{'site':%1$s},'state':'%2$s',%3$s
             'summary':'packets queue for 412 us','notes':[],'clock':{},'delay':{},
             'findings':[{'code':'mtu','text':'large packets vanish'}],
             'window':{'start_seconds':1767225600,'end_seconds':1767225660,'probes':6000},
             'probes':{'sent':9,'received':9,'lost':0,'lost_forward':0,'lost_reverse':0},
             'schemes':{'II':{'reason':'no loss'}},'fit':{'model':'unknown','reason':'no loss'}}
            """)
        .formatted(new TextNode(name), state, json(directions));
  }

  private static String estimated(double value) {
    return "{'status':'estimated','value':%s,'low':%s,'high':%s}"
        .formatted(value, 0.9 * value, 1.1 * value);
  }

  private static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }
}
