package io.queuescope.probe.internal.send;

import io.netty.util.NetUtil;
import io.queuescope.collector.PathSource;
import io.queuescope.collector.Quantities;
import io.queuescope.probe.live.HostPort;
import io.queuescope.probe.live.PathSettings;
import io.queuescope.probe.live.Protocol;
import java.util.HashMap;
import java.util.Map;

/** The conditions of measurement that RFC 7679 3.8 asks to publish with the results. */
final class Conditions {
  private Conditions() {}

  static PathSource of(PathSettings settings, boolean kernel) {
    String unsettable = "system default";
    Map<String, String> details =
        new HashMap<>(
            Map.of(
                "address",
                settings.protocol() == Protocol.ICMP
                    ? NetUtil.toAddressString(settings.address().getAddress())
                    : HostPort.format(settings.address()),
                "mode",
                settings.key() == null ? "unauthenticated" : "authenticated",
                "rate",
                Quantities.number(settings.rate()) + "/s",
                "train_rate",
                Quantities.number(settings.trainRate()) + "/s",
                "probe",
                settings.probeBytes() + " B",
                "train",
                settings.trainLength() + " x " + settings.trainBytes() + " B",
                "dscp",
                String.valueOf(settings.dscp()),
                "ttl",
                kernel ? String.valueOf(settings.ttl()) : unsettable,
                "dont_fragment",
                kernel ? String.valueOf(settings.dontFragment()) : unsettable,
                "timeout",
                Quantities.seconds(settings.timeout().toNanos() / 1e9)));
    if (settings.device() != null) {
      details.put("interface", settings.device());
    }
    if (settings.mark() != 0) {
      details.put("mark", Integer.toUnsignedString(settings.mark()));
    }
    return new PathSource(
        settings.protocol().toString(), kernel ? "kernel" : "user", true, details);
  }
}
