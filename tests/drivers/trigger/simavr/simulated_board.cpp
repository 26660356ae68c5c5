#include "simulated_board.hpp"

#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_hex.h>

#include <stdexcept>

// LeakSanitizer asks for this. simavr has no call that frees all that it allocates.
extern "C" const char* __lsan_default_suppressions() {  // NOLINT(bugprone-reserved-identifier)
  return "leak:libsimavr";
}

namespace reckon::test {
namespace {

constexpr std::uint32_t kNominalHz = 16'000'000;
constexpr avr_flashaddr_t kSpareFlash = 0x6000;
// Registers.
constexpr int kUcsr0a = 0xC0;
constexpr int kUbrr0 = 0xC4;

avr_irq_t* uart_line(avr_t* avr, int line) {
  return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), line);
}

}  // namespace

SimulatedBoard::SimulatedBoard(double clock_error)
    : avr_(avr_make_mcu_by_name("atmega328p")), clock_hz_(kNominalHz * (1 + clock_error)) {
  avr_init(avr_);
  avr_->frequency = kNominalHz;
  avr_->sleep = [](avr_t*, avr_cycle_count_t) {};  // By default it keeps to real time.
  std::uint32_t size = 0;
  std::uint32_t start = 0;
  std::uint8_t* code = read_ihex_file(RECKON_BINARY_DIR "/trigger_firmware.hex", &size, &start);
  if (code == nullptr)
    throw std::runtime_error("cannot read trigger_firmware.hex; build the target 'firmware'");
  avr_loadcode(avr_, code, size, start);
  std::free(code);

  std::uint32_t no_echo_and_no_sleep = 0;
  avr_ioctl(avr_, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo_and_no_sleep);
  const auto on_byte = [](avr_irq_t*, std::uint32_t byte, void* self) {
    auto& board = *static_cast<SimulatedBoard*>(self);
    board.from_board_.emplace_back(board.now_ns() + to_ns(10 / board.baud()), byte);
  };
  avr_irq_register_notify(uart_line(avr_, UART_IRQ_OUTPUT), on_byte, this);
  const auto on_level = [](avr_irq_t* pin, std::uint32_t level, void* self) {
    auto& board = *static_cast<SimulatedBoard*>(self);
    board.set_level(board.pins.at(pin->irq - 1), (level & 1) != 0);
  };
  for (const int pin : {1, 2})
    avr_irq_register_notify(avr_io_getirq(avr_, AVR_IOCTL_IOPORT_GETIRQ('B'), pin), on_level, this);
}

SimulatedBoard::~SimulatedBoard() {
  avr_terminate(avr_);
  std::free(avr_);
}

TimeNs SimulatedBoard::now_ns() const {
  return to_ns(static_cast<double>(avr_->cycle) / clock_hz_);
}

std::vector<std::uint8_t> SimulatedBoard::step() {
  // A little under the line's rate.
  for (int k = 0; k < 3 && !to_board_.empty(); ++k, to_board_.pop_front())
    avr_raise_irq(uart_line(avr_, UART_IRQ_INPUT), to_board_.front());
  // Or a sleep would leap over the step's end.
  const avr_cycle_timer_t wake = [](avr_t*, avr_cycle_count_t when, void*) {
    return when + kNominalHz / 10'000;
  };
  avr_cycle_timer_register(avr_, 1, wake, nullptr);
  for (const avr_cycle_count_t end = avr_->cycle + kNominalHz / 1000; avr_->cycle < end;) {
    const int state = avr_run(avr_);
    if (state == cpu_Done || state == cpu_Crashed) throw std::runtime_error("the firmware has crashed");
  }
  std::vector<std::uint8_t> bytes;
  for (; !from_board_.empty() && from_board_.front().first <= now_ns(); from_board_.pop_front())
    bytes.push_back(from_board_.front().second);
  return bytes;
}

void SimulatedBoard::reset() {
  avr_reset(avr_);
  for (Pin& pin : pins) set_level(pin, false);
}

void SimulatedBoard::hang() {
  std::array<std::uint8_t, 2> jump_to_itself = {0xFF, 0xCF};
  avr_loadcode(avr_, jump_to_itself.data(), jump_to_itself.size(), kSpareFlash);
  avr_->pc = kSpareFlash;
  avr_->state = cpu_Running;
}

double SimulatedBoard::baud() const {
  const int divisor = load<std::uint16_t>({avr_->data + kUbrr0, 2}, 0) + 1;
  return kNominalHz / ((avr_->data[kUcsr0a] & 2) != 0 ? 8.0 : 16.0) / divisor;
}

void SimulatedBoard::set_level(Pin& pin, bool high) const {
  if (high != pin.high) (high ? pin.rises_ns : pin.falls_ns).push_back(now_ns());
  pin.high = high;
}

}  // namespace reckon::test
