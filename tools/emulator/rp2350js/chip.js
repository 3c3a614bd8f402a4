// rp2350js's RP2350 and RP2040, corrected where the firmware or true timing needs it.
const { RP2040, RP2350, ConsoleLogger } = require('rp2350js');
require('./m33.js');

const ERRORS_ONLY = 3;
const CRYSTAL = 12e6, USB_CLOCK = 48e6;
const CLK_PERI_CTRL = 0x48, PLL_FBDIV = 0x08, PLL_PRIM = 0x0c, PSM_FRCE_OFF = 0x04;
const PIO_FDEBUG = 0x08, TXSTALL = 1 << 24, ON_TX_FIFO = [3, 5]; // the waits of `pull` and `out`
const DMA_CTRL = [0x0c, 0x10, 0x20, 0x30], BSWAP = 1 << 24;
const IO_INTR = 0x230, IO_BANK_SIZE = 0x18; // then core 0's INTE, INTF and INTS, a bank each
const FLASH = 0x10000000, RAM = 0x20000000, USB_RAM = 0x50100000, SIO = 0xd0000000;
const RESET_I2C0 = 0x08; // in the RP2040's RESETS, with I2C1's bit above it

// Calls back, with the same arguments, after each call of a method.
function after(object, method, callback) {
  const original = object[method].bind(object);
  object[method] = (...args) => {
    const result = original(...args);
    callback(...args);
    return result;
  };
}

const corrected = (Base) => class extends Base {
  constructor(onUnmapped) {
    super({ coreArch: 'arm' });
    this.logger = new ConsoleLogger(ERRORS_ONLY, true);
    this.onUnmapped = onUnmapped;
    this.pioBusy = false;
    this.paused = false;
    this.followClocks();
    this.pio.forEach((pio) => this.pacePIO(pio));
    // An alarm for each edge of a 10 MHz GSCLK would take hours: its registers are read instead.
    for (const { alarmA, alarmB, alarmBottom } of this.pwm.channels) {
      alarmA.enable = alarmB.enable = alarmBottom.enable = false;
    }
  }

  // rp2350js would throw in mid-instruction. Carrying on lets the next test use the board.
  findPeripheral(address) {
    if (address >= RAM && address < RAM + this.sram.length) return undefined;
    const found = super.findPeripheral(address);
    if (found || this.isMemory(address >>> 0)) return found;
    const report = (what) => this.onUnmapped(`${what} unmapped address ${(address >>> 0).toString(16)}`);
    return {
      readUint32: () => { report('Read from'); return 0xffffffff; },
      writeUint32Atomic: () => report('Write to'),
    };
  }

  // rp2350js does not wrap the sum of two registers, and memmove's index can be negative.
  writeUint8(address, value) { super.writeUint8(address >>> 0, value); }

  writeUint16(address, value) { super.writeUint16(address >>> 0, value); }

  isMemory(address) {
    return address < this.bootrom.byteLength || (address >= FLASH && address < RAM)
      || address >>> 12 === USB_RAM >>> 12 || (address >= SIO && address < SIO + 0x20000000);
  }

  block(name) {
    return Object.values(this.peripherals).find((found) => found.name === `${name}_BASE`);
  }

  followClocks() {
    let multiplier;
    after(this.block('PLL_SYS'), 'writeUint32', (offset, value) => {
      if (offset === PLL_FBDIV) multiplier = value;
      if (offset !== PLL_PRIM) return;
      this.clkSys = (CRYSTAL * multiplier) / ((value >> 16) & 7) / ((value >> 12) & 7);
    });
    after(this.block('CLOCKS'), 'writeUint32', (offset, value) => {
      if (offset === CLK_PERI_CTRL) this.clkPeri = ((value >> 5) & 7) === 2 ? USB_CLOCK : this.clkSys;
    });
  }

  // A soft reset turns core 1 off and on, and waits to hear from it. rp2350js's PSM does nothing.
  letSecondCoreReset(proc1, forgetVectors) {
    const psm = this.block('PSM'), core = this.core[1];
    let off = 0;
    after(psm, 'writeUint32', (offset, value) => {
      if (offset !== PSM_FRCE_OFF) return;
      psm.frceOff = value;
      if (off && !(value & proc1)) {
        forgetVectors(core);
        core.reset();
        core.waiting = false;
      }
      off = value & proc1;
    });
  }

  pacePIO(pio) {
    after(pio, 'readUint32', () => { this.pioBusy = true; });
    after(pio, 'writeUint32', (offset) => {
      this.pioBusy = true;
      pio.checkChangedPins();
      if (offset !== PIO_FDEBUG) return;
      for (const machine of pio.machines) { // clearing the flag does not end the stall
        if (machine.enabled && starved(machine)) pio.fdebug |= TXSTALL << machine.index;
      }
    });
    pio.machines.forEach(resumeOnTheBeat);
  }

  // Runs until `paused` is set. PIO moves a cycle at a time, so that its edges get their own times.
  run() {
    const { clock, core: [first, second] } = this;
    this.paused = false;
    while (!this.paused) {
      if (first.waiting && second.waiting && !this.pioBusy) {
        clock.tick(clock.nanosToNextAlarm);
        continue;
      }
      this.currentCore = 0;
      let cycles = first.executeInstruction();
      if (!second.waiting) {
        this.currentCore = 1;
        for (let spent = 0; spent < cycles;) spent += second.executeInstruction();
      }
      const cycle = 1e9 / this.clkSys;
      for (; cycles && this.pioBusy; cycles--) {
        this.stepPIO();
        clock.tick(cycle);
      }
      clock.tick(cycles * cycle);
    }
  }

  stepPIO() {
    let busy = false;
    for (const pio of this.pio) {
      if (pio.stopped) continue;
      pio.step();
      for (const machine of pio.machines) busy ||= machine.enabled && !starved(machine);
    }
    this.pioBusy = busy;
  }
};

class Pico extends corrected(RP2040) {
  constructor(onUnmapped) {
    super(onUnmapped);
    this.core[0].PC = FLASH;
    // BOOTSEL, on the flash's select pin, is not pressed. CircuitPython 10 waits for its release.
    Object.defineProperty(this.qspi[1], 'inputValue', { value: true });
    this.letSecondCoreReset(1 << 16, (core) => { core.VTOR = 0; });
    // Or CircuitPython would take a bus to be still in use.
    after(this.block('RESETS'), 'writeUint32', (offset, value) => this.i2c.forEach((i2c, number) => {
      if (!offset && value & (RESET_I2C0 << number)) i2c.enable = 0;
    }));
  }
}

class Pico2 extends corrected(RP2350) {
  constructor(onUnmapped) {
    super(onUnmapped);
    this.letSecondCoreReset(1 << 24, (core) => { core.ppb().vtor = 0; });
    this.decodePinInterrupts();
    this.dma.channels.forEach(keepByteSwap);
  }

  // rp2350js mistakes these registers' offsets. Each holds four bits for each of eight pins.
  decodePinInterrupts() {
    const io = this.block('IO_BANK0'), { readUint32, writeUint32 } = Object.getPrototypeOf(io);
    const decode = (offset) => {
      const bank = Math.floor((offset - IO_INTR) / IO_BANK_SIZE);
      const first = ((offset - IO_INTR) % IO_BANK_SIZE) * 2;
      return bank >= 0 && bank < 4 ? [bank, this.gpio.slice(first, first + 8)] : [];
    };
    io.readUint32 = (offset) => {
      const [bank, pins] = decode(offset);
      if (!pins) return readUint32.call(io, offset);
      return pins.reduceRight((word, { irqStatus: raw, irqEnableMask: on, irqForceMask: forced }) =>
        (word << 4) | [raw, on, forced, (raw & on) | forced][bank], 0);
    };
    io.writeUint32 = (offset, value) => {
      const [bank, pins] = decode(offset);
      if (!pins) return writeUint32.call(io, offset, value);
      pins.forEach((pin, index) => {
        if (bank === 0) pin.updateIRQValue((io.rawWriteValue >> (4 * index)) & 15);
        if (bank === 1) pin.irqEnableMask = (value >> (4 * index)) & 15;
        if (bank === 2) pin.irqForceMask = (value >> (4 * index)) & 15;
      });
      return this.updateIOInterrupt();
    };
  }
}

const starved = (machine) =>
  machine.waiting && machine.txFIFO.empty && ON_TX_FIFO.includes(machine.waitType);

// rp2350js ends a stalled `out` the moment that data comes, and takes no cycle for it.
function resumeOnTheBeat(machine) {
  const { step, writeFIFO } = Object.getPrototypeOf(machine);
  machine.writeFIFO = (value) => {
    const stalled = machine.enabled && starved(machine);
    if (stalled) machine.waiting = false;
    writeFIFO.call(machine, value);
    if (stalled) machine.waiting = true;
  };
  machine.step = () => {
    if (machine.enabled && machine.waiting && machine.curClockPhase + 256 >= machine.clockDiv) {
      machine.curClockPhase += 256 - machine.clockDiv;
      machine.checkWait();
    } else {
      step.call(machine);
    }
  };
}

// rp2350js keeps only the RP2040's 24 bits of a channel's CTRL.
function keepByteSwap(channel) {
  const write = channel.writeUint32.bind(channel);
  channel.writeUint32 = (offset, value) => {
    if (DMA_CTRL.includes(offset)) channel.ctrl = (channel.ctrl & ~BSWAP) | (value & BSWAP);
    write(offset, value);
  };
}

module.exports = { CHIPS: { RP2040: Pico, RP2350: Pico2 }, after };
