package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "probe")
final class ProbeCommand {}
