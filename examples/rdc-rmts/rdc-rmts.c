/* RDC-RMTS (Shi et al., 2020) with a fixed root and two pages, W = 2. This node is i and a neighbour is j.
 * Line numbers are those of the paper's Algorithm 2, unless Algorithm 1 is named.
 * It runs in floodlab and compiles for the 8051. It has not run on a real chip: see docs/own-protocol.md.
 * The timer wraps, so counts are only ever subtracted. Packets are little-endian, as both targets are. */
#include <string.h>

#include "floodlab.h"
#include "neighbour.h"

#define MAX_NEIGHBOURS 8
/* A neighbour is forgotten when this many periods have begun since its last packet. */
#define SILENT_PERIODS 3
/* That many periods must fit half the timer's range. */
#define MAX_PERIOD 600000000
/* How long to wait for each further packet of a burst. */
#define PACKET_WAIT 12000ul

enum { PERIODIC, BURST_OVERDUE, FORWARD };

static struct neighbour neighbours[MAX_NEIGHBOURS];
/* The neighbour whose burst opened this round, while that burst lasts. */
static struct neighbour *collecting;

/* The logical clock: L = logical + (1 + skew)(H - hardware). */
static struct {
  uint64_t logical;
  fl_ticks hardware;
  skew_t skew;
} clock;

static uint16_t self, root, round_id;
static uint8_t burst, hop, round_periods_left, to_send;
static bool synced;
static fl_ticks period, next_period, forward_min, forward_span;
static fl_ticks sent_at[MAX_BURST];
static fine_t delay;
/* The one being read or written. An 8051 has little stack. */
static struct packet packet;

uint64_t fl_on_time(fl_ticks at) {
  int32_t elapsed = (int32_t)(at - clock.hardware);
  uint64_t time = (uint64_t)(int64_t)elapsed;
  time <<= 8;
  time += clock.logical;
  return time + (uint64_t)(int64_t)drift(clock.skew, elapsed);
}

static uint32_t flood_id(void) { return (uint32_t)round_id + 1; }

/* Line 15: the compensation task. */
static void compensate(void) {
  struct neighbour *j = collecting;
  fl_ticks wait = forward_min + (forward_span >> 8) * (fl_random() >> 8);
  collecting = 0;
  fl_timer_cancel(BURST_OVERDUE);
  estimate(j);
  /* A synced node keeps its own time rather than take it from a parent that has only just started. */
  if (j->last.synced || !synced) {
    fine_t transit;
    /* Line 16: phi_i = (1 - k) x phi_j. */
    if (j->has_k && j->last.synced) {
      clock.skew = j->last.skew - j->k - drift(j->k, j->last.skew) / FINE;
      synced = true;
      fl_record("skew_ppm", (float)clock.skew / 4294.967f);
    }
    /* Line 17: theta = down - D. With this round's D that is equation 12, and with an earlier one equation 14. */
    if (j->has_delay) {
      delay = j->delay;
      fl_delay((float)delay / FINE);
    }
    /* Line 18: j's clock read L_j this long before the last packet's stamp. */
    transit = delay - j->least;
    transit += drift(clock.skew, transit / FINE);
    clock.hardware = j->page.stamps[j->page.count - 1];
    clock.logical = j->last.logical;
    clock.logical += (uint64_t)(int64_t)transit;
  }
  fl_status(root, hop, synced);
  fl_suppress_flood(flood_id());
  fl_timer_set(FORWARD, fl_now() + wait);
}

/* Lines 20 to 25, and lines 9 to 12 of Algorithm 1: N packets. */
static void broadcast(void) {
  uint8_t n;
  if (to_send > 0) return;
  for (n = 0; n < MAX_NEIGHBOURS; n++)
    if (neighbours[n].periods_left > 0) estimate(&neighbours[n]);
  for (; to_send < burst; to_send++) fl_send();
}

/* Each has H_i, L_i, phi_i, ID_i and buf_i. */
uint8_t fl_on_transmit(uint8_t *payload, fl_ticks sfd) {
  uint8_t length = PACKET_BYTES;
  packet.logical = fl_on_time(sfd);
  packet.hardware = sfd;
  packet.skew = clock.skew;
  packet.round = round_id;
  packet.index = burst - to_send;
  packet.hop = hop;
  packet.synced = synced;
  packet.uplinks = 0;
  for (uint8_t n = 0; n < MAX_NEIGHBOURS; n++) {
    if (neighbours[n].periods_left == 0 || !neighbours[n].estimated) continue;
    memcpy(payload + length, &neighbours[n].down, UPLINK_BYTES);
    length += UPLINK_BYTES;
    packet.uplinks++;
  }
  memcpy(payload, &packet, PACKET_BYTES);
  sent_at[packet.index] = sfd;
  fl_frame_flood(flood_id(), (to_send - 1) * PACKET_WAIT);
  return length;
}

void fl_on_sent(bool sent) {
  (void)sent;
  to_send--;
}

/* Null if the table is full. */
static struct neighbour *neighbour_at(uint16_t address) {
  struct neighbour *j, *free_place = 0;
  for (j = neighbours; j < neighbours + MAX_NEIGHBOURS; j++) {
    if (j->periods_left == 0) free_place = j;
    else if (j->down.node == address) return j;
  }
  if (!free_place) return 0;
  memset(free_place, 0, sizeof *free_place);
  free_place->down.node = address;
  return free_place;
}

/* Line 11: up = buf_j[i], if it is of this node's last burst. */
static void find_uplink(struct neighbour *j, const uint8_t *entry) ON_STACK {
  for (uint8_t left = j->last.uplinks; left > 0 && !j->has_up; left--, entry += UPLINK_BYTES) {
    memcpy(&j->up, entry, UPLINK_BYTES);
    if (j->up.node != self) continue;
    for (uint8_t n = 0; n < burst; n++)
      if (sent_at[n] == j->up.sent) j->has_up = true;
  }
}

/* Line 8, and lines 7 and 8 of Algorithm 1: a packet is received from j. */
void fl_on_receive(const uint8_t *payload, uint8_t length, uint16_t sender, fl_ticks sfd) {
  struct neighbour *j;
  if (length < PACKET_BYTES) return;
  memcpy(&packet, payload, PACKET_BYTES);
  if (length != PACKET_BYTES + packet.uplinks * UPLINK_BYTES || packet.index >= burst) return;
  j = neighbour_at(sender);
  if (!j) return;

  /* Line 19: with a new burst, the page becomes the old one. */
  if (j->page.count > 0 && (packet.round != j->last.round || packet.index <= j->last.index)) {
    memcpy(&j->old, &j->page, sizeof j->old);
    j->page.count = 0;
    j->has_up = false;
  }
  /* Lines 10, 11 and 14 store the same, since any j may be the next parent. */
  memcpy(&j->last, &packet, PACKET_BYTES);
  j->page.stamps[j->page.count] = sfd;
  j->page.offsets[j->page.count++] = sfd - packet.hardware;
  j->periods_left = SILENT_PERIODS;
  j->estimated = false;
  find_uplink(j, payload + PACKET_BYTES);
  if (self == root) return;

  /* Lines 9 and 12: if ID_j > ID_i, take it. After a silence any other will do, as the root may have restarted. */
  if ((int16_t)(packet.round - round_id) > 0 || (round_periods_left == 0 && packet.round != round_id)) {
    round_id = packet.round;
    round_periods_left = SILENT_PERIODS;
    hop = packet.hop + 1;
    collecting = j;
    fl_parent(sender);
    fl_suppress_flood(0);
    fl_timer_cancel(FORWARD);
  }
  /* Line 13, once the burst has ended. */
  if (j != collecting) return;
  if (packet.index == burst - 1) compensate();
  else fl_timer_set(BURST_OVERDUE, fl_now() + (burst - 1 - packet.index) * PACKET_WAIT);
}

static void each_period(void) {
  fl_ticks now = fl_now();
  /* After a pause, the periods that were missed are not made up for. */
  next_period = ((int32_t)(now - next_period) > 1 ? now : next_period) + period;
  fl_timer_set(PERIODIC, next_period);
  /* Moving the anchor along keeps the clock right through any number of wraps, even with no parent. */
  clock.logical = fl_on_time(now);
  clock.hardware = now;
  if (round_periods_left > 0) round_periods_left--;
  for (struct neighbour *j = neighbours; j < neighbours + MAX_NEIGHBOURS; j++)
    if (j->periods_left > 0 && j != collecting) j->periods_left--;
  /* Algorithm 1, lines 4 and 9 to 14: the root opens a round. */
  if (self != root) return;
  round_id++;
  fl_suppress_flood(flood_id());
  broadcast();
}

void fl_on_timer(uint8_t id) {
  if (id == PERIODIC) each_period();
  else if (id == BURST_OVERDUE) compensate();
  else broadcast();
}

/* Lines 1 to 7. The rate is 1, the offset and the round are 0 and all buffers are empty, as static memory starts. */
void fl_on_boot(uint16_t address, uint16_t root_address, fl_ticks period_ticks) {
  self = address;
  root = root_address;
  period = period_ticks;
  burst = (uint8_t)fl_setting("burst");
  forward_min = (fl_ticks)fl_setting("forwardMin");
  forward_span = (fl_ticks)fl_setting("forwardMax") - forward_min;
  if (burst > MAX_BURST || period > MAX_PERIOD) fl_fail("the burst is over 8, or the period over 10 minutes");
  synced = self == root;
  fl_status(synced ? root : FL_NOBODY, 0, synced);
  fl_min_reply_delay(forward_min);
  next_period = fl_now() + forward_min;
  fl_timer_set(PERIODIC, next_period);
}
