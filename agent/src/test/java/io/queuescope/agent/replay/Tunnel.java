package io.queuescope.agent.replay;

import static io.queuescope.agent.replay.Packets.hex;
import static io.queuescope.agent.replay.Packets.join;

import io.queuescope.agent.replay.Packets.End;
import io.queuescope.agent.replay.SyntheticCapture.Frame;
import java.util.Arrays;

/** Tunnels' headers, written out from their specifications. */
enum Tunnel {
  VXLAN(Packets.UDP, 4789, "08000000 00002a00", true),
  LINUX_VXLAN(Packets.UDP, 8472, "08000000 00002a00", true),
  GENEVE(Packets.UDP, 6081, "02006558 00002a00 01020301 00000000", true),
  GENEVE_WITH_IP(Packets.UDP, 6081, "00000800 00002a00", false),
  GTP_U(Packets.UDP, 2152, "30ff0000 00000001", false),
  GTP_U_OF_5G(Packets.UDP, 2152, "34ff0000 00000001 00000085 01100900", false),
  MPLS_IN_UDP(Packets.UDP, 6635, "00020140", false),
  GRE(47, 0, "00000800", false),
  GRE_WITH_ALL_FIELDS(47, 0, "b0006558 00000000 0000002a 00000001", true),
  ERSPAN_1(47, 0, "000088be", true),
  ERSPAN_2(47, 0, "100088be 00000001 10000001 00000000", true),
  ERSPAN_3(47, 0, "100022eb 00000001 20000001 00000000 00000000", true),
  ERSPAN_3_WITH_SUBHEADER(
      47, 0, "100022eb 00000001 20000001 00000000 00000001 00000000 00000000", true),
  IP_IN_IP(4, 0, "", false);

  private final int protocol;
  private final int port;
  private final String header;
  private final boolean ethernet;

  Tunnel(int protocol, int port, String header, boolean ethernet) {
    this.protocol = protocol;
    this.port = port;
    this.header = header;
    this.ethernet = ethernet;
  }

  Frame around(Frame frame) {
    int uncaptured = frame.wireBytes() - frame.bytes().length;
    byte[] inner =
        Arrays.copyOfRange(
            frame.bytes(), ethernet ? 0 : Packets.ETHERNET_BYTES, frame.bytes().length);
    byte[] payload = join(hex(header), inner);
    byte[] outer =
        Packets.ethernet(
            protocol == Packets.UDP
                ? Packets.udp(
                    new End("203.0.113.1", 50_000),
                    new End("203.0.113.2", port),
                    64,
                    payload,
                    uncaptured)
                : Packets.ip("2001:db8::a", "2001:db8::b", protocol, 64, payload, uncaptured));
    return new Frame(frame.timeNs(), outer, outer.length + uncaptured);
  }
}
