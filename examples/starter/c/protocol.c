/* Rapid flooding of one packet from a fixed root, with a rate that is smoothed over the rounds.
 * floodlab's docs/own-protocol.md describes the interface. */
#include <string.h>

#include "floodlab.h"

enum { PERIODIC, FORWARD };

/* Logical time counts in these parts of a tick. */
#define FINE 256
/* No two crystals are this far apart, so such a skew means that network time has jumped. */
#define MAX_SKEW 0.0025f
#define SILENT_PERIODS 3

struct packet {
  uint64_t time;
  uint16_t round;
  uint8_t hop, synced;
};
#define PACKET_BYTES 12

static uint16_t self, root, round_id;
static uint8_t hop, periods_left;
static fl_ticks period;
static bool synced;
static float gain, prior_delay;

/* The clock read `anchor_time` at `anchor_ticks`, and runs at 1 + skew. A float is too coarse for the rate itself. */
static fl_ticks anchor_ticks, sample_ticks;
static uint64_t anchor_time, sample_time;
static float skew;

uint64_t fl_on_time(fl_ticks at) {
  /* The timer wraps, so only a difference of two counts means anything. */
  int32_t elapsed = (int32_t)(at - anchor_ticks);
  return anchor_time + (int64_t)elapsed * FINE + (int32_t)(skew * elapsed * FINE);
}

void fl_on_boot(uint16_t address, uint16_t root_address, fl_ticks period_ticks) {
  self = address;
  root = root_address;
  period = period_ticks;
  /* The weight of the newest round in the rate. */
  gain = fl_param("gain", 0.3f);
  prior_delay = fl_setting("priorDelay");
  synced = self == root;
  fl_status(synced ? root : FL_NOBODY, 0, synced);
  fl_timer_set(PERIODIC, fl_now());
}

void fl_on_timer(uint8_t id) {
  if (id == PERIODIC) {
    /* Moving the anchor along keeps the clock right when the timer wraps. */
    anchor_time = fl_on_time(fl_now());
    anchor_ticks = fl_now();
    fl_timer_set(PERIODIC, anchor_ticks + period);
    if (periods_left > 0) periods_left--;
    if (self != root) return;
    round_id++;
  }
  fl_send();
}

uint8_t fl_on_transmit(uint8_t *payload, fl_ticks sfd) {
  struct packet packet = {fl_on_time(sfd), round_id, hop, synced};
  memcpy(payload, &packet, PACKET_BYTES);
  return PACKET_BYTES;
}

static void correct(uint64_t time, fl_ticks sfd) {
  fl_ticks elapsed = sfd - sample_ticks;
  float measured = (float)(int64_t)(time - sample_time - (uint64_t)elapsed * FINE) / FINE / elapsed;
  if (sample_time != 0 && measured > -MAX_SKEW && measured < MAX_SKEW) {
    if (!synced) fl_log("synced at hop", hop);
    skew = synced ? skew + gain * (measured - skew) : measured;
    synced = true;
    fl_record("skew_ppm", skew * 1e6f);
  }
  anchor_ticks = sample_ticks = sfd;
  anchor_time = sample_time = time;
}

void fl_on_receive(const uint8_t *payload, uint8_t length, uint16_t sender, fl_ticks sfd) {
  struct packet packet;
  if (self == root || length != PACKET_BYTES) return;
  memcpy(&packet, payload, PACKET_BYTES);
  /* Only a new round counts. After a silence any will do, as the root may have restarted. */
  if ((int16_t)(packet.round - round_id) <= 0 && periods_left > 0) return;
  round_id = packet.round;
  periods_left = SILENT_PERIODS;
  hop = packet.hop + 1;
  /* A synced node keeps its own time rather than take it from a parent that has only just started. */
  if (packet.synced || !synced) correct(packet.time + (int32_t)(prior_delay * FINE), sfd);
  fl_status(root, hop, synced);
  fl_parent(sender);
  /* 10 to 43 ms, so that neighbours seldom forward at once. */
  fl_timer_set(FORWARD, fl_now() + 10000 + fl_random() / 2);
}
