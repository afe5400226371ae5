/* The interface between a protocol in C and whatever carries it: floodlab, or a port to a chip.
 * docs/own-protocol.md says how to run one. */
#ifndef FLOODLAB_H
#define FLOODLAB_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __wasm__
#define FL_IMPORT(name) __attribute__((import_module("env"), import_name(#name))) name
#define FL_EXPORT(name) __attribute__((export_name(#name))) name
#else
#define FL_IMPORT(name) name
#define FL_EXPORT(name) name
#endif

/* 1 us. It wraps after 71.6 minutes, so compare two by (int32_t)(a - b). */
typedef uint32_t fl_ticks;

#define FL_TIMERS 8
#define FL_MAX_PAYLOAD 115
/* In place of an address: no root, or no parent. */
#define FL_NOBODY 0xffffu
#define FL_NO_RSSI (-128)

#define FL_SLEEP_TIMER_HZ 32768ul

typedef struct {
  /* Cycles of the tuning fork since power-on. It wraps after 36.4 hours. */
  uint32_t count;
  /* The count last went up at the tick `edge`, and `edge_fraction` 32nds of a tick. */
  fl_ticks edge;
  uint8_t edge_fraction;
} fl_sleep_reading;

/* ---- The protocol calls these. ---- */

/* Ticks pass at the main crystal's rate while the node is awake, and at the tuning fork's while it sleeps. */
fl_ticks FL_IMPORT(fl_now)(void);
void FL_IMPORT(fl_sleep_timer)(fl_sleep_reading *reading);
/* Replaces timer `id`, and needs fl_on_timer. `at` may be up to 35 minutes ahead. A time that has passed fires at once. */
void FL_IMPORT(fl_timer_set)(uint8_t id, fl_ticks at);
void FL_IMPORT(fl_timer_cancel)(uint8_t id);
/* Queues a broadcast. fl_on_transmit fills it. */
void FL_IMPORT(fl_send)(void);
/* Switches the receiver on or off. It is on at power-on, and takes 192 ticks to start. Sending works either way.
 * With the receiver off and nothing to send, the node sleeps until its next timer.
 * The energy figures count all its listening as listening for a round. */
void FL_IMPORT(fl_listen)(bool on);
/* Holds frames back for so many ticks. */
void FL_IMPORT(fl_mute)(fl_ticks ticks);
/* Repeatable from the run's seed. */
uint16_t FL_IMPORT(fl_random)(void);
/* Of the latest frame received, in dBm. FL_NO_RSSI unless the radio model is physical. */
int8_t FL_IMPORT(fl_rssi)(void);
/* True after a restart: the one bit that a node keeps in flash. */
bool FL_IMPORT(fl_has_run_before)(void);

/* protocol.params.NAME. A boolean is 1 or 0, and text ends the run. */
float FL_IMPORT(fl_param)(const char *name, float otherwise);
/* Another key of the scenario's protocol section, such as "burst" or "forwardMin". Durations are in ticks. */
float FL_IMPORT(fl_setting)(const char *name);

/* Whom the node follows, or FL_NOBODY, how far away that is, and whether its clock is to be measured. */
void FL_IMPORT(fl_status)(uint16_t root, uint8_t hop, bool synced);
/* For the report: the node's parent, and its estimate of the link delay in ticks. */
void FL_IMPORT(fl_parent)(uint16_t parent);
void FL_IMPORT(fl_delay)(float ticks);
/* A line of log.jsonl, and a row of records.csv. */
void FL_IMPORT(fl_log)(const char *text, int32_t value);
void FL_IMPORT(fl_record)(const char *name, float value);
/* Ends the run with this message. */
void FL_IMPORT(fl_fail)(const char *why);

/* Optional guarantees that speed up virtual time. On a chip they do nothing. */

/* No frame or pulse causes a send sooner than this. */
void FL_IMPORT(fl_min_reply_delay)(fl_ticks ticks);
/* In fl_on_transmit: the frame's flood (0 for none), and how much longer than that a receiver waits. */
void FL_IMPORT(fl_frame_flood)(uint32_t flood_id, fl_ticks extra_reply_delay);
/* Until further notice, no frame of this flood causes a send. 0 for none. */
void FL_IMPORT(fl_suppress_flood)(uint32_t flood_id);

/* ---- The protocol defines these. ---- */

/* At each power-on, with fresh memory. `root` is the configured root's address. */
void FL_EXPORT(fl_on_boot)(uint16_t address, uint16_t root, fl_ticks period);
void FL_EXPORT(fl_on_timer)(uint8_t id);
/* The frame goes out, stamped `sfd`. Returns the length, at most FL_MAX_PAYLOAD. */
uint8_t FL_EXPORT(fl_on_transmit)(uint8_t *payload, fl_ticks sfd);
/* A frame has arrived, stamped `sfd`. */
void FL_EXPORT(fl_on_receive)(const uint8_t *payload, uint8_t length, uint16_t sender, fl_ticks sfd);
/* The logical clock, in 1/256 ticks. It does not wrap with the timer, and the call must change nothing. */
uint64_t FL_EXPORT(fl_on_time)(fl_ticks at);

/* Optional. A queued frame has ended, or has been given up. */
void FL_EXPORT(fl_on_sent)(bool sent);
/* Optional. With externalClock, the configured root gets a pulse each second. `time` is in 1/256 ticks. */
void FL_EXPORT(fl_on_pulse)(fl_ticks captured, uint64_t time);

#endif
