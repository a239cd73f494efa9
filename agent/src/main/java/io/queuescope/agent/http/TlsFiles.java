package io.queuescope.agent.http;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.queuescope.probe.input.InputException;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;

/**
 * Reads a certificate and its key from PEM. A pair that does not match is refused here: Netty would
 * take it, and fail every handshake, as when a renewal has so far replaced only one of the files.
 */
final class TlsFiles {
  private TlsFiles() {}

  static SslContext context(byte[] certificatesPem, byte[] keyPem) {
    List<X509Certificate> chain =
        blocks(certificatesPem, "CERTIFICATE").stream().map(TlsFiles::certificate).toList();
    if (chain.isEmpty()) {
      throw new InputException("the certificate's file holds no PEM certificate");
    }
    List<byte[]> keys = blocks(keyPem, "PRIVATE KEY");
    if (keys.isEmpty()) {
      throw new InputException(
          "the key's file holds no BEGIN PRIVATE KEY: convert it with 'openssl pkcs8 -topk8 -nocrypt'");
    }
    try {
      return SslContextBuilder.forServer(
              matchingKey(keys.get(0), chain.get(0).getPublicKey()), chain)
          .protocols("TLSv1.3", "TLSv1.2")
          .build();
    } catch (SSLException e) {
      throw new InputException(
          "the certificates cannot be used: "
              + (e.getCause() == null ? e : e.getCause()).getMessage());
    }
  }

  private static PrivateKey matchingKey(byte[] pkcs8, PublicKey certified) {
    String kind = certified.getAlgorithm();
    try {
      PrivateKey key = KeyFactory.getInstance(kind).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      Signature signature =
          Signature.getInstance(
              switch (kind) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> kind;
              });
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certified);
      if (signature.verify(signed)) {
        return key;
      }
    } catch (GeneralSecurityException otherKind) {
      // Refused below.
    }
    throw new InputException(
        "the key does not belong to the first certificate, or is not RSA, EC or EdDSA");
  }

  private static X509Certificate certificate(byte[] der) {
    try {
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(der));
    } catch (CertificateException e) {
      throw new InputException("a certificate is damaged: " + e.getMessage());
    }
  }

  private static List<byte[]> blocks(byte[] pem, String label) {
    try {
      return Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END")
          .matcher(new String(pem, StandardCharsets.ISO_8859_1))
          .results()
          .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
          .toList();
    } catch (IllegalArgumentException e) {
      throw new InputException("a PEM block of " + label + " is damaged");
    }
  }
}
