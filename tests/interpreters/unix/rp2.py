import remote


def asm_pio(*, pull_thresh, out_init, set_init, sideset_init, **_):
    def assemble(function):
        words = []

        class Word:
            def __init__(self, instruction):
                words.append(instruction)

            def side(self, level):
                pass

        function.__globals__["word"] = Word
        function()
        return words, pull_thresh, out_init, set_init, sideset_init

    return assemble


class PIO(remote.Remote):
    KIND = "rp2.PIO"
    OUT_LOW = 2

    def remove_program(self, program):
        self.call("remove_program", program)


class StateMachine(remote.Remote):
    KIND = "rp2.StateMachine"

    def init(self, program, freq, *, out_base, set_base=None, sideset_base):
        if not remote.muted:
            pins = {"out_base": out_base, "set_base": set_base, "sideset_base": sideset_base}
            self.call("init", program, freq, **pins)

    def active(self, running=None):
        return remote.muted or self.call("active", running)

    def tx_fifo(self):
        return not remote.muted and self.call("tx_fifo")


class DMA(remote.Remote):
    KIND = "rp2.DMA"

    @property
    def channel(self):
        return self.call("channel")

    def pack_ctrl(self, **fields):
        return self.call("pack_ctrl", **fields)

    def config(self, read=None, write=None, count=None, ctrl=None, trigger=None):
        if not remote.muted:
            self.call("config", read=read, write=write, count=count, ctrl=ctrl, trigger=trigger)

    def active(self, running=None):
        return not remote.muted and self.call("active", running)

    def close(self):
        self.call("close")
