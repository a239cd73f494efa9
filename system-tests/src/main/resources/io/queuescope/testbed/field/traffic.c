/* Cross traffic for the field lab. It is C because Java cannot choose TCP's congestion control, and
 * because a JVM for each source would take most of the emulated processor.
 *
 *   traffic sink                              discards TCP and UDP
 *   traffic HOST fixed|imix|bursty BPS SEED   UDP at Poisson instants
 *   traffic HOST steady|clumps BPS SEED       UDP evenly spaced, or in clumps at Poisson instants
 *   traffic HOST web BPS SEED                 CUBIC transfers at Poisson instants, of Pareto sizes
 *   traffic HOST cubic|bbr FLOWS SEED         endless transfers
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum {
  TCP_PORT = 5001,
  UDP_PORT = 5002,
  UDP_HEADER_BYTES = 42,
  FRAME_BYTES = 1500,
  CLUMP_PACKETS = 20,
  WRITE_BYTES = 16384,
  MOST_FILES = 1024,
};

static char zeros[1 << 16];
static long unsent_bytes[MOST_FILES];
static int poller;

static int must(int result, const char *what) {
  if (result < 0) err(1, "%s", what);
  return result;
}

static bool is(const char *kind, const char *name) { return strcmp(kind, name) == 0; }

static double now_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static double exponential(double mean) { return -mean * log(1 - drand48()); }

static struct sockaddr_in address(const char *host, int port) {
  return (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {inet_addr(host)}};
}

static void watch(int fd, int events) {
  must(epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){events, {.fd = fd}}), "epoll");
}

static void sink(void) {
  struct sockaddr_in tcp = address("0.0.0.0", TCP_PORT), udp = address("0.0.0.0", UDP_PORT);
  int listener = must(socket(AF_INET, SOCK_STREAM, 0), "socket");
  /* Never read: it only keeps the kernel from answering that the port is closed. */
  int unread = must(socket(AF_INET, SOCK_DGRAM, 0), "socket");
  must(bind(unread, (void *)&udp, sizeof udp), "bind");
  must(bind(listener, (void *)&tcp, sizeof tcp), "bind");
  must(listen(listener, 128), "listen");
  watch(listener, EPOLLIN);
  for (struct epoll_event event; epoll_wait(poller, &event, 1, -1) >= 0;) {
    if (event.data.fd == listener) {
      watch(must(accept(listener, NULL, NULL), "accept"), EPOLLIN);
    } else if (recv(event.data.fd, zeros, sizeof zeros, MSG_TRUNC) <= 0) {
      close(event.data.fd);
    }
  }
}

static void send_udp(const char *host, const char *kind, double bps) {
  static const int imix_bytes[] = {64, 64, 64, 64, 64, 64, 64, 590, 590, 590, 590, 1514};
  const int imix_count = sizeof imix_bytes / sizeof *imix_bytes;
  /* Bursty traffic turns between these multiples of its mean rate. */
  const double calm = 0.4, rush = 1.6, mean_spell_seconds = 0.1;
  bool mixed = is(kind, "imix"), bursty = is(kind, "bursty"), steady = is(kind, "steady");
  int clump = is(kind, "clumps") ? CLUMP_PACKETS : 1;

  double mean_bytes = mixed ? 0 : FRAME_BYTES;
  for (int i = 0; mixed && i < imix_count; i++) mean_bytes += (double)imix_bytes[i] / imix_count;
  int out = must(socket(AF_INET, SOCK_DGRAM, 0), "socket");
  struct sockaddr_in to = address(host, UDP_PORT);
  must(connect(out, (void *)&to, sizeof to), "connect");

  double gap = 8 * mean_bytes / bps, due = now_seconds(), turn = due, factor = 1;
  for (;;) {
    if (bursty && due >= turn) {
      factor = factor > 1 ? calm : rush;
      turn = due + exponential(mean_spell_seconds);
    }
    due += steady ? gap : exponential(clump * gap / factor);
    struct timespec until = {(long)due, (long)(fmod(due, 1) * 1e9)};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
    for (int i = 0; i < clump; i++) {
      send(out, zeros, (mixed ? imix_bytes[lrand48() % imix_count] : FRAME_BYTES) - UDP_HEADER_BYTES, 0);
    }
  }
}

static void start_transfer(const char *host, const char *control, long bytes) {
  int fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0), most_unsent = 2 * WRITE_BYTES;
  if (fd < 0 || fd >= MOST_FILES) return;
  struct sockaddr_in to = address(host, TCP_PORT);
  must(setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, control, strlen(control)), control);
  must(setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &most_unsent, sizeof most_unsent), "lowat");
  if (connect(fd, (void *)&to, sizeof to) < 0 && errno != EINPROGRESS) err(1, "connect");
  unsent_bytes[fd] = bytes;
  watch(fd, EPOLLOUT);
}

/* Gives more to one transfer that has room, waiting for one at most so long; -1 is for ever. */
static void feed_transfer(int patience_ms) {
  struct epoll_event event;
  if (epoll_wait(poller, &event, 1, patience_ms) <= 0) return;
  long *left = &unsent_bytes[event.data.fd];
  long sent = send(event.data.fd, zeros, *left < WRITE_BYTES ? *left : WRITE_BYTES, 0);
  if (sent < 0 ? errno != EAGAIN : (*left -= sent) == 0) close(event.data.fd);
}

static void send_web(const char *host, double bps) {
  const double least_bytes = 20e3, most_bytes = 2e6, shape = 1.3, frame_per_payload = 1514.0 / 1448;
  double mean_bytes = least_bytes * (shape - pow(least_bytes / most_bytes, shape - 1)) / (shape - 1);
  for (double due = now_seconds();;) {
    for (; due <= now_seconds(); due += exponential(8 * mean_bytes * frame_per_payload / bps)) {
      start_transfer(host, "cubic", fmin(most_bytes, least_bytes * pow(1 - drand48(), -1 / shape)));
    }
    feed_transfer(fmax(1, 1e3 * (due - now_seconds())));
  }
}

static void send_endless(const char *host, const char *control, int flows) {
  for (int flow = 0; flow < flows; flow++) start_transfer(host, control, LONG_MAX);
  for (;;) feed_transfer(-1);
}

int main(int count, char **word) {
  signal(SIGPIPE, SIG_IGN);
  poller = must(epoll_create1(0), "epoll");
  /* Other people's traffic does not wait for the prober's processor. */
  must(setpriority(PRIO_PROCESS, 0, -10), "priority");
  if (count == 2) sink();
  if (count != 5) errx(2, "usage: traffic sink | traffic HOST KIND AMOUNT SEED");
  const char *host = word[1], *kind = word[2];
  double amount = atof(word[3]);
  srand48(atol(word[4]));
  if (is(kind, "web")) {
    send_web(host, amount);
  } else if (is(kind, "cubic") || is(kind, "bbr")) {
    send_endless(host, kind, amount);
  } else {
    send_udp(host, kind, amount);
  }
}
