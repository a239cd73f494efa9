package io.queuescope.probe.live;

import io.netty.util.NetUtil;
import io.queuescope.probe.input.InputException;
import java.io.IOException;
import java.net.IDN;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.StandardProtocolFamily;
import java.net.UnknownHostException;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An address as users write it: {@code host}, {@code host:862}, {@code ::1}, {@code
 * [fe80::1%eth0]:862}, or {@code :862} for every address of this host.
 *
 * @param host a name or a literal without brackets; empty for every address
 */
public record HostPort(String host, int port) {
  private static final int LONGEST_TEXT = 300;
  private static final Pattern BRACKETED = Pattern.compile("\\[([^\\[\\]]+)](?::(.*))?");
  private static final Pattern PLAIN = Pattern.compile("([^:\\[\\]]*)(?::([^:]*))?");
  private static final Pattern NAME = Pattern.compile("[\\w-]{1,63}(\\.[\\w-]{1,63})*\\.?");
  private static final Pattern ZONE = Pattern.compile("[\\w.@-]+");

  /** Without leading zeros, which some programs read as octal. */
  private static final Pattern IPV4 = Pattern.compile("(0|[1-9]\\d{0,2})(\\.(0|[1-9]\\d{0,2})){3}");

  /**
   * Parses without asking any resolver.
   *
   * @throws InputException if the text is no address
   */
  public static HostPort parse(String text, int defaultPort) {
    String stripped = text.strip();
    if (stripped.isEmpty() || stripped.length() > LONGEST_TEXT) {
      throw new InputException("an address has 1 to " + LONGEST_TEXT + " characters");
    }
    Matcher parts = BRACKETED.matcher(stripped);
    if (!parts.matches() && !parts.usePattern(PLAIN).matches()) {
      return new HostPort(checkedHost(stripped, stripped), defaultPort);
    }
    String host = checkedHost(parts.group(1), stripped);
    String port = parts.group(2);
    if (port != null && !(port.matches("[0-9]{1,5}") && Integer.parseInt(port) <= 65_535)) {
      throw new InputException("'" + stripped + "': the port must be a number up to 65535");
    }
    return new HostPort(host, port == null ? defaultPort : Integer.parseInt(port));
  }

  private static String checkedHost(String host, String text) {
    if (host.isEmpty() || isLiteral(host)) {
      return host;
    }
    try {
      String ascii = IDN.toASCII(host);
      if (NAME.matcher(ascii).matches() && !ascii.matches("[\\d.]+")) {
        return ascii;
      }
    } catch (IllegalArgumentException notAName) {
      // Refused below, like any other.
    }
    throw new InputException(
        "'" + text + "' is not an address such as host, host:862, 192.0.2.1 or [2001:db8::1]:862");
  }

  static boolean isLiteral(String host) {
    int zone = host.indexOf('%');
    if (zone >= 0 && !ZONE.matcher(host.substring(zone + 1)).matches()) {
      return false;
    }
    return (NetUtil.isValidIpV6Address(host) && !host.startsWith("["))
        || (IPV4.matcher(host).matches() && NetUtil.isValidIpV4Address(host));
  }

  /** Whether resolving it needs no name service. */
  public boolean isLiteral() {
    return host.isEmpty() || isLiteral(host);
  }

  /** The first of {@link #resolveAll}. */
  public InetSocketAddress resolve() throws UnknownHostException {
    return resolveAll().get(0);
  }

  /** The addresses, IPv4 first. It may block, and the exception's message names the target. */
  public List<InetSocketAddress> resolveAll() throws UnknownHostException {
    if (host.isEmpty()) {
      return List.of(
          new InetSocketAddress(InetAddress.getByAddress(new byte[hasIpv6() ? 16 : 4]), port));
    }
    int zone = host.indexOf('%');
    if (zone >= 0) {
      return List.of(
          new InetSocketAddress(zoned(host.substring(0, zone), host.substring(zone + 1)), port));
    }
    try {
      return Arrays.stream(InetAddress.getAllByName(host))
          .sorted(Comparator.comparing(address -> !(address instanceof Inet4Address)))
          .map(address -> new InetSocketAddress(address, port))
          .toList();
    } catch (UnknownHostException e) {
      throw (UnknownHostException) new UnknownHostException(this + ": no such host").initCause(e);
    }
  }

  private InetAddress zoned(String literal, String zone) throws UnknownHostException {
    NetworkInterface link;
    try {
      link =
          zone.matches("[0-9]{1,9}")
              ? NetworkInterface.getByIndex(Integer.parseInt(zone))
              : NetworkInterface.getByName(zone);
    } catch (SocketException e) {
      link = null;
    }
    if (link == null) {
      throw new UnknownHostException(this + ": this host has no interface " + zone);
    }
    byte[] bytes = NetUtil.createByteArrayFromIpAddressString(literal);
    return Inet6Address.getByAddress(null, bytes, link.getIndex());
  }

  private static boolean hasIpv6() {
    try {
      DatagramChannel.open(StandardProtocolFamily.INET6).close();
      return true;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** A resolved address in the form that {@link #parse} reads. */
  public static String format(InetSocketAddress address) {
    String host = NetUtil.toAddressString(address.getAddress());
    if (address.getAddress() instanceof Inet6Address scoped && scoped.getScopeId() != 0) {
      host += "%" + scoped.getScopeId();
    }
    return new HostPort(host, address.getPort()).toString();
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
