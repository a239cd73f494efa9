package io.queuescope.agent.config;

import io.netty.util.NetUtil;
import io.queuescope.agent.http.Access;
import io.queuescope.agent.input.BarePort;
import io.queuescope.agent.input.Node;
import io.queuescope.agent.input.Unit;
import io.queuescope.probe.input.TextEncoding;
import io.queuescope.probe.live.AddressRange;
import io.queuescope.probe.live.ReflectorSettings;
import io.queuescope.probe.stamp.StampPacket;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;

/** Reads the two sections that open a port: {@code http} and {@code reflector}. */
final class Listening {
  private static final int HTTP_PORT = 9862;

  static final Config.Http DEFAULT_HTTP =
      new Config.Http(new InetSocketAddress(NetUtil.LOCALHOST4, HTTP_PORT), Access.OPEN);

  private Listening() {}

  static Config.Http http(Node http, InputFiles files) {
    if (!http.isMap()) {
      return new Config.Http(Values.listening(http, HTTP_PORT, BarePort::onLoopback), Access.OPEN);
    }
    http.allowKeys("listen", "cert_file", "key_file", "user", "password_file");
    http.refuseBlank("cert_file", "key_file", "user", "password_file");
    Access access = Access.OPEN;
    if (http.has("cert_file") || http.has("key_file")) {
      byte[] certificates = files.bytes(http.get("cert_file"));
      byte[] key = files.bytes(http.get("key_file"));
      access = Values.at(http, () -> Access.OPEN.withTls(certificates, key));
    }
    if (http.has("user") || http.has("password_file")) {
      String user = Values.name(http.get("user"));
      if (user.contains(":")) {
        throw http.get("user").error("a user name cannot have a colon");
      }
      access = access.withPassword(user, password(http.get("password_file"), files));
    }
    InetSocketAddress address =
        http.find("listen")
            .map(node -> Values.listening(node, HTTP_PORT, BarePort::onLoopback))
            .orElse(DEFAULT_HTTP.address());
    return new Config.Http(address, access);
  }

  static ReflectorSettings reflector(Node reflector, InputFiles files) {
    if (!reflector.isMap()) {
      return Values.at(reflector, on(reflector)::build);
    }
    reflector.allowKeys(
        "listen", "allow", "source_rate", "total_rate", "answer_short", "stateless", "key_file");
    reflector.refuseBlank("allow", "key_file");
    ReflectorSettings.Builder settings = on(reflector.get("listen"));
    reflector.find("allow").map(Listening::ranges).ifPresent(settings::allow);
    reflector
        .find("source_rate")
        .map(node -> node.positive(Unit.PER_SECOND))
        .ifPresent(settings::sourceRate);
    reflector
        .find("total_rate")
        .map(node -> node.positive(Unit.PER_SECOND))
        .ifPresent(settings::totalRate);
    reflector.find("answer_short").map(Node::flag).ifPresent(settings::answerShort);
    reflector.find("stateless").map(Node::flag).ifPresent(settings::stateless);
    reflector.find("key_file").map(files::key).ifPresent(settings::key);
    return Values.at(reflector, settings::build);
  }

  private static ReflectorSettings.Builder on(Node listen) {
    return ReflectorSettings.on(
        Values.listening(listen, StampPacket.DEFAULT_PORT, BarePort::onEveryAddress));
  }

  private static List<AddressRange> ranges(Node allow) {
    List<Node> items = allow.isScalar() ? List.of(allow) : allow.items();
    if (items.isEmpty()) {
      throw allow.error("an empty list would admit nobody: leave the key out to answer everyone");
    }
    return items.stream().map(Listening::range).toList();
  }

  private static AddressRange range(Node item) {
    String text = item.text();
    return Values.at(item, () -> AddressRange.parse(text));
  }

  private static String password(Node file, InputFiles files) {
    try (BufferedReader text =
        new BufferedReader(TextEncoding.open(new ByteArrayInputStream(files.bytes(file))))) {
      List<String> lines = text.lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
      if (lines.size() != 1 || lines.get(0).indexOf(TextEncoding.UNDECODABLE) >= 0) {
        throw file.error("the file must hold the password alone, as one line of UTF-8");
      }
      return lines.get(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
