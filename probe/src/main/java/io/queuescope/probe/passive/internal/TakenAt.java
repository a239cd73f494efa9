package io.queuescope.probe.passive.internal;

/** Where the user says that a capture of STAMP exchanges was taken. */
public enum TakenAt {
  AUTO,
  SENDER,
  REFLECTOR
}
