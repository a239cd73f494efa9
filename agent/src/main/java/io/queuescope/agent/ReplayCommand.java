package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "replay")
final class ReplayCommand {}
