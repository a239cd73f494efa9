package io.queuescope.agent.http;

import io.netty.handler.ssl.SslContext;
import io.queuescope.probe.input.InputException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** How clients must connect: in the clear or by TLS, and with or without a password. Immutable. */
public final class Access {
  public static final Access OPEN = new Access(null, null);

  private static final String BASIC = "Basic ";

  private final @Nullable SslContext tls;
  private final byte @Nullable [] credentialsDigest;

  private Access(@Nullable SslContext tls, byte @Nullable [] credentialsDigest) {
    this.tls = tls;
    this.credentialsDigest = credentialsDigest;
  }

  /**
   * Adds TLS, from the contents of two PEM files.
   *
   * @throws InputException with the cause but not the place, which the caller knows
   */
  public Access withTls(byte[] certificateChain, byte[] privateKey) {
    return new Access(TlsFiles.context(certificateChain, privateKey), credentialsDigest);
  }

  /** Adds Basic authentication (RFC 7617). */
  public Access withPassword(String user, String password) {
    return new Access(tls, digest((user + ":" + password).getBytes(StandardCharsets.UTF_8)));
  }

  @Nullable SslContext tls() {
    return tls;
  }

  boolean admits(@Nullable String authorization) {
    if (credentialsDigest == null) {
      return true;
    }
    if (authorization == null || !authorization.regionMatches(true, 0, BASIC, 0, BASIC.length())) {
      return false;
    }
    try {
      byte[] offered = Base64.getDecoder().decode(authorization.substring(BASIC.length()).strip());
      // Comparing digests takes the same time whatever the password and its length.
      return MessageDigest.isEqual(credentialsDigest, digest(offered));
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  private static byte[] digest(byte[] credentials) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(credentials);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
