package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "demo")
final class DemoCommand {}
