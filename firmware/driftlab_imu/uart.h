#pragma once

// The serial port, buffered both ways. Nothing here waits.

#include <avr/interrupt.h>
#include <avr/io.h>

namespace uart {

/// One end is worked by an interrupt and the other by the main loop. Single bytes as indices need no lock.
template <uint8_t Size>
class Queue {
 public:
  uint8_t held() const { return in_ - out_; }
  uint8_t room() const { return Size - held(); }
  void push(uint8_t byte) {
    bytes_[in_ % Size] = byte;
    in_ = in_ + 1;
  }
  uint8_t pop() {
    const uint8_t byte = bytes_[out_ % Size];
    out_ = out_ + 1;
    return byte;
  }

 private:
  volatile uint8_t bytes_[Size];
  volatile uint8_t in_;
  volatile uint8_t out_;
};

static Queue<64> received;
static Queue<128> unsent;

inline void begin(uint32_t baud) {
  UCSR0A = _BV(U2X0);
  const uint16_t divisor = (F_CPU / 4 / baud - 1) / 2;
  UBRR0H = divisor >> 8;
  UBRR0L = divisor & 0xFF;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

/// All of it, or none if there is no room.
inline void send(const uint8_t* bytes, uint8_t count) {
  if (unsent.room() < count) return;
  for (uint8_t i = 0; i < count; ++i) unsent.push(bytes[i]);
  cli();
  UCSR0B |= _BV(UDRIE0);
  sei();
}

}  // namespace uart

ISR(USART_RX_vect) {
  const uint8_t byte = UDR0;
  if (uart::received.room() > 0) uart::received.push(byte);
}

ISR(USART_UDRE_vect) {
  if (uart::unsent.held() > 0) {
    UDR0 = uart::unsent.pop();
  } else {
    UCSR0B &= ~_BV(UDRIE0);
  }
}
