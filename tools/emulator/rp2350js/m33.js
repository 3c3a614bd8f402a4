// What rp2350js's Cortex-M33 lacks for MicroPython: the GPIO coprocessor, VRINT, and ADR.W.
const path = require('path');

const thumb32 = require(path.join(require.resolve('rp2350js'), '../cortex-m33/execute-thumb32.js'));

const GPIO_IN = 0x04, GPIO_OUT = 0x10, GPIO_OE = 0x30; // in SIO; the high bank's is 4 further on
const PUT_XOR_SET_CLEAR = [0, 24, 8, 16]; // from GPIO_OUT or GPIO_OE
const SET = 2, CLEAR = 3;

// The coprocessor's instructions (RP2350 datasheet, 3.6.1), done through SIO's registers.
function gpioCoprocessor(core, first, second) {
  const { r } = core.regs, { sio } = core.chip;
  const rt = second >> 12, crm = second & 15, reads = first & 0x10;
  const base = (crm & 8 ? GPIO_IN : crm & 4 ? GPIO_OE : GPIO_OUT) + 4 * (crm & 1);
  const read = (bank) => sio.readUint32(base + 4 * bank, core.coreIndex) >>> 0;
  const write = (op, bank, mask) =>
    sio.writeUint32(base + 4 * bank + PUT_XOR_SET_CLEAR[op], mask, core.coreIndex);
  const writeBit = (op, pin) => write(op, pin >> 5, 1 << (pin & 31));

  if ((first & 0xffe0) !== 0xec40) { // MRC and MCR
    const op = (first >> 5) & 7;
    if (reads) r[rt] = read(0);
    else if (op < 4) write(op, 0, r[rt]);
    else writeBit(op - 4, r[rt]);
    return;
  }
  const rt2 = first & 15, op = (second >> 4) & 15; // MRRC and MCRR
  if (reads) [r[rt], r[rt2]] = [read(0), read(1)];
  else if (op < 4) [r[rt], r[rt2]].forEach((mask, bank) => write(op, bank, mask));
  else if (op === 4) writeBit(r[rt2] ? SET : CLEAR, r[rt]);
  else if (op >= 8) write(op - 8, r[rt2], r[rt]);
  else if (r[rt2]) writeBit(op - 4, r[rt]);
}

const tiesAway = (x) => Math.sign(x) * Math.round(Math.abs(x));
const tiesToEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

// How a VRINT rounds, or undefined for any other instruction.
function rounding(first, second) {
  if ((second & 0x0f50) !== 0x0a40) return undefined;
  switch (first & 0xffbf) {
    case 0xeeb6: return second & 0x80 ? Math.trunc : tiesToEven;
    case 0xeeb7: return second & 0x80 ? undefined : tiesToEven;
    case 0xfeb8: return tiesAway;
    case 0xfeb9: return tiesToEven;
    case 0xfeba: return Math.ceil;
    case 0xfebb: return Math.floor;
    default: return undefined;
  }
}

const execute = thumb32.executeThumb32;

// Returns the cycles taken.
thumb32.executeThumb32 = (core, pc, first, second) => {
  if ((first & 0xfbff) === 0xf20f && second < 0x8000) { // ADR.W counts from an aligned PC
    const offset = ((first & 0x400) << 1) | ((second >> 4) & 0x700) | (second & 0xff);
    core.regs.r[(second >> 8) & 15] = ((pc + 4) & ~3) + offset;
    return 1;
  }
  if ((first & 0xec00) !== 0xec00) return execute(core, pc, first, second);
  if (!(second & 0x0f00)) {
    gpioCoprocessor(core, first, second);
    return 1;
  }
  const round = rounding(first, second);
  if (!round) return execute(core, pc, first, second);
  const { s } = core.regs, source = ((second & 15) << 1) | ((second >> 5) & 1);
  s[((second >> 12) << 1) | ((first >> 6) & 1)] = round(s[source]);
  return 1;
};
