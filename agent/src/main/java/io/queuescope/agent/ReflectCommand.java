package io.queuescope.agent;

import picocli.CommandLine.Command;

@Command(name = "reflect")
final class ReflectCommand {}
