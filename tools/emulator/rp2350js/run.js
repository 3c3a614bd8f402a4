// The board that ../node.py drives, in lines of JSON. Its events are the methods of `Pins`.
// Pin changes pile up until the firmware needs something from the bench, or has printed.
const fs = require('fs');
const { USBCDC } = require('rp2350js');
const { CHIPS, after } = require('./chip.js');

const GPIOS = 30;
const SPI = 1, PWM = 4; // a pin's functions
const MISO = 0, SCK = 2; // its SPI role, by the GPIO number's last two bits
const I2C_BITS = { start: 10, write: 9, read: 9, stop: 1 };
const I2C_TX_EMPTY = 1 << 4, USB_MAIN_CTRL = 0x40;
const MOST_EVENTS = 10000;

const events = [];
const chip = new CHIPS[process.argv[2]]((text) => tell('fault', text));
const tell = (kind, ...details) => events.push([kind, chip.clock.nanos, ...details]);
const later = (nanoseconds, action) => chip.clock.createAlarm(action).schedule(nanoseconds);

const buffer = Buffer.alloc(1 << 16);
let levels = 0;

function receive() {
  let line = '';
  while (!line.endsWith('\n')) {
    const count = fs.readSync(0, buffer);
    if (!count) process.exit();
    line += buffer.latin1Slice(0, count);
  }
  const message = JSON.parse(line), changed = levels ^ message.levels;
  levels = message.levels;
  for (let gpio = 0; gpio < GPIOS; gpio++) {
    if ((changed >> gpio) & 1) chip.gpio[gpio].setInputValue(Boolean((levels >> gpio) & 1));
  }
  return message;
}

function ask(kind, ...details) {
  tell(kind, ...details);
  fs.writeFileSync(1, JSON.stringify(events.splice(0)) + '\n');
  return receive();
}

// Nothing for an input, a level, or PWM's frequency and duty.
function output(gpio) {
  const pin = chip.gpio[gpio], role = gpio & 3;
  if (pin.functionSelect === PWM) {
    const { cc, csr, div, top } = chip.pwm.channels[(gpio >> 1) & 7];
    const duty = ((cc >>> (16 * (gpio & 1))) & 0xffff) / (top + 1);
    return [(chip.clkSys * 16) / (div || 4096) / (top + 1), csr & 1 ? duty : 0];
  }
  if (pin.functionSelect === SPI && role !== MISO) {
    return [role === SCK ? (chip.spi[(gpio >> 3) & 1].control0 >> 6) & 1 : 0];
  }
  return pin.outputEnable ? [Number(pin.outputValue)] : [];
}

function report(gpio) {
  const { functionSelect, padValue } = chip.gpio[gpio];
  tell('pin', gpio, functionSelect, padValue, ...output(gpio));
  if (events.length > MOST_EVENTS) chip.paused = true;
}

function reportAll(selected) {
  for (let gpio = 0; gpio < GPIOS; gpio++) {
    if (chip.gpio[gpio].functionSelect === selected) report(gpio);
  }
}

function servePins() {
  for (let gpio = 0; gpio < GPIOS; gpio++) chip.gpio[gpio].addListener(() => report(gpio));
  after(chip.block('IO_BANK0'), 'writeUint32', (offset) => {
    if (offset >> 3 < GPIOS) report(offset >> 3);
  });
  after(chip.block('PADS_BANK0'), 'writeUint32', (offset) => {
    if (offset && offset >> 2 <= GPIOS) report((offset >> 2) - 1);
  });
  for (const source of [chip.pwm, chip.block('PLL_SYS')]) {
    after(source, 'writeUint32', () => reportAll(PWM));
  }
  const read = chip.gpioValues.bind(chip);
  chip.gpioValues = (first) => {
    if (events.length) ask('catch_up'); // SOUT follows from the edges so far
    return read(first);
  };
}

function serveSPI(spi, number) {
  after(spi, 'writeUint32', (offset) => offset || reportAll(SPI)); // SSPCR0
  spi.onTransmit = (byte) => later(8e9 / spi.clockFrequency, () => {
    spi.completeTransmit(ask('spi', number, byte, spi.clockFrequency, spi.control0).answer);
  });
}

function serveI2C(i2c, number) {
  const take = (step, complete) => (...args) => {
    const frequency = chip.clkSys / (i2c.sclLowPeriod + i2c.sclHighPeriod);
    later((I2C_BITS[step] * 1e9) / frequency, () => {
      complete(ask('i2c', number, frequency, step, ...args).answer);
    });
  };
  // A NACK empties the FIFO. rp2350js does not flag that, and the firmware waits for it.
  after(i2c, 'abort', () => i2c.setInterrupts(I2C_TX_EMPTY));
  i2c.onConnect = take('start', (acknowledged) => i2c.completeConnect(acknowledged));
  i2c.onWriteByte = take('write', (acknowledged) => i2c.completeWrite(acknowledged));
  i2c.onReadByte = take('read', (byte) => i2c.completeRead(byte));
  i2c.onStop = take('stop', () => i2c.completeStop());
}

function main() {
  servePins();
  chip.spi.forEach(serveSPI);
  chip.i2c.forEach(serveI2C);

  const usb = chip.usbCtrl, serial = new USBCDC(usb), unsent = [], printed = [];
  const pause = () => { chip.paused = true; };
  const alarm = chip.clock.createAlarm(pause);
  let connected = false, wanted = 0;
  const feed = () => {
    if (!wanted || !unsent.length) return;
    usb.endpointReadDone(serial.outEndpoint, Uint8Array.from(unsent.splice(0, wanted)));
    wanted = 0;
  };
  usb.onEndpointRead = (endpoint, size) => {
    if (endpoint === serial.outEndpoint) wanted = size;
    feed();
  };
  serial.onDeviceConnected = () => { connected = true; pause(); };
  serial.onSerialData = (data) => { printed.push(data); pause(); };

  for (let order = receive(); ;) {
    for (const [offset, data] of order.flash) chip.flash.set(Buffer.from(data, 'base64'), offset);
    for (const byte of Buffer.from(order.typed, 'base64')) unsent.push(byte);
    feed();
    // Hurry the clock until USB is on, as CircuitPython first spins for a second or two.
    while (!(usb.readUint32(USB_MAIN_CTRL) & 1) && chip.clock.nanos < order.until) {
      alarm.schedule(1e6);
      chip.run();
      chip.clock.tick(20e6);
    }
    alarm.schedule(Math.max(1, order.until - chip.clock.nanos));
    chip.run();
    order = ask('paused', connected, Buffer.concat(printed.splice(0)).toString('base64'));
  }
}

main();
