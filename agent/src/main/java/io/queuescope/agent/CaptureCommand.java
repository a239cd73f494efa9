package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "capture")
final class CaptureCommand {}
