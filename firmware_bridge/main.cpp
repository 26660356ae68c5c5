// The trigger board: an ATmega328P at 16 MHz. Timer1 makes the pulses on OC1A and OC1B by itself, so nothing
// that the program does can move an edge. The program only sets the timer, and reports.

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "firmware_bridge/pulse_plan.hpp"

namespace {

using namespace reckon::bridge;

constexpr uint32_t kClockHz = 16000000;
/// Timer0 overflows every 16.4 ms.
constexpr uint8_t kTicksBetweenIdles = 6;
/// Holds what arrives while a report is being sent. It divides 256, so the counts below may wrap.
constexpr uint8_t kInboxSize = 64;

// Interrupts and the main loop share only single bytes, each with one writer, which need no lock.
volatile uint8_t inbox[kInboxSize];
volatile uint8_t bytes_received;
volatile uint8_t bytes_read;
volatile uint8_t pulses_fired;
volatile uint8_t ticks;

void send(const Packet& packet) {
  for (uint8_t k = 0; k < packet.size; ++k) {
    while ((UCSR0A & _BV(UDRE0)) == 0) {
    }
    UDR0 = packet.bytes[k];
  }
}

void stop_timer() {
  TIMSK1 = 0;
  TCCR1B = 0;
  // The outputs' latches keep their level. If one stayed high, the next run would begin with a stray edge.
  TCCR1A = _BV(COM1A1) | _BV(COM1B1);
  TCCR1C = _BV(FOC1A) | _BV(FOC1B);
  TCCR1A = 0;
  PORTB &= static_cast<uint8_t>(~(_BV(PB1) | _BV(PB2)));
}

/// Fast PWM up to ICR1: both outputs rise as the count wraps, and fall at their compare values.
void start_timer(const PulsePlan& plan) {
  TCNT1 = 0;
  TCCR1A = _BV(WGM11);
  TCCR1B = _BV(WGM13) | _BV(WGM12);
  ICR1 = plan.period_ticks - 1;
  OCR1A = plan.width_ticks - 1;
  OCR1B = plan.width_ticks - 1;
  TIFR1 = _BV(TOV1);
  TIMSK1 = _BV(TOIE1);
  TCCR1B = _BV(WGM13) | _BV(WGM12) | (plan.tick_us == 4 ? _BV(CS11) | _BV(CS10) : _BV(CS12));
  // The count starts where the outputs rise. They join once it has left, so that no pulse goes uncounted.
  while (TCNT1 == 0) {
  }
  TCCR1A = _BV(COM1A1) | _BV(COM1B1) | _BV(WGM11);
}

void set_up_hardware() {
  DDRB = _BV(PB1) | _BV(PB2) | _BV(PB5);
  UCSR0A = 0;  // A bootloader may have left double speed on.
  UBRR0 = (kClockHz / 8 / kBaud - 1) / 2;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
  TCCR0B = _BV(CS02) | _BV(CS00);
  TIMSK0 = _BV(TOIE0);
  SMCR = _BV(SE);  // Idle sleep, in which the timers and the port run on.
  stop_timer();
  sei();
}

class Board {
 public:
  explicit Board(uint8_t reset_cause) : idle_{reset_cause, 0} {}

  void step() {
    if (has_pulse()) {
      report_pulse();
    } else if (bytes_read != bytes_received) {
      const uint8_t byte = inbox[bytes_read % kInboxSize];
      bytes_read = bytes_read + 1;
      deframer_.push(byte, [this](const Packet& packet) {
        if (holds<Start>(packet)) obey(Start::from(packet));
      });
    } else if (!running_ && static_cast<uint8_t>(ticks - last_idle_tick_) >= kTicksBetweenIdles) {
      last_idle_tick_ = ticks;
      send(idle_.packet());
    } else {
      sleep_until_interrupt();
    }
  }

 private:
  bool has_pulse() const { return pulses_counted_ != pulses_fired; }

  void report_pulse() {
    for (; has_pulse(); ++pulses_counted_) report_.advance();
    send(report_.packet());
    PORTB ^= _BV(PB5);
  }

  void obey(const Start& start) {
    if (running_ && start.same_as(command_)) return;
    stop_timer();
    pulses_counted_ = pulses_fired;
    command_ = start;
    running_ = is_possible(start);
    idle_.refused = !running_ && start.period_us != 0 ? 1 : 0;
    if (!running_) return;
    const PulsePlan plan(start);
    report_ = {start.session, 0, 0, plan.period_us()};
    start_timer(plan);
  }

  void sleep_until_interrupt() const {
    cli();
    if (!has_pulse() && bytes_read == bytes_received) {
      // The instruction after sei runs before any interrupt, so none can slip in between.
      __asm__ volatile("sei\n\tsleep" ::: "memory");
    }
    sei();
  }

  Deframer deframer_;
  Idle idle_;
  Start command_{};
  Report report_{};
  bool running_ = false;
  uint8_t pulses_counted_ = 0;
  uint8_t last_idle_tick_ = 0;
};

}  // namespace

ISR(TIMER1_OVF_vect) {
  pulses_fired = pulses_fired + 1;
}

ISR(TIMER0_OVF_vect) {
  ticks = ticks + 1;
}

ISR(USART_RX_vect) {
  const uint8_t byte = UDR0;
  if (static_cast<uint8_t>(bytes_received - bytes_read) == kInboxSize) return;
  inbox[bytes_received % kInboxSize] = byte;
  bytes_received = bytes_received + 1;
}

int main() {
  // After it has fired, the watchdog stays on at its shortest time until its flag is cleared.
  const uint8_t reset_cause = MCUSR;
  MCUSR = 0;
  wdt_enable(WDTO_250MS);
  set_up_hardware();
  Board board(reset_cause);
  for (;;) {
    wdt_reset();
    board.step();
  }
}
