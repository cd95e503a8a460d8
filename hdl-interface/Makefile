# make bitstream: the design for the Olimex board, with its timing checked.
# make test: lint, benches and timing. make emulator: the core as a device, for the program's tests.
BUILD := build
RTL := $(wildcard rtl/*.v)
SOURCES := $(RTL) rtl/registers.vh
BOARD := $(wildcard olimex/*.v)
PINS := olimex/pins.pcf
SEED := 1
VERILATOR := verilator -Wall -Irtl
PLACE_AND_ROUTE := nextpnr-ice40 -q --hx8k --package ct256

.PHONY: test generate check lint benches pause bitstream timing emulator clean
.DELETE_ON_ERROR:
.SECONDARY:

test: check lint benches pause timing

generate:
	python3 generate.py

check:
	python3 generate.py --check

lint:
	$(VERILATOR) --lint-only rtl/ionlines_core.v
	$(VERILATOR) --lint-only rtl/ionlines_core.v -GCHANNELS=1 -GADC_BITS=16 -GSHOT_DEPTH_LOG2=20 -GBUFFER_DEPTH_LOG2=18
	$(VERILATOR) --lint-only rtl/ionlines_core.v -GCHANNELS=8 -GADC_BITS=8 -GUART_CLOCKS_PER_BIT=521 -GFT_PAD_REGISTERS=1

benches: $(BUILD)/downconverter $(BUILD)/ft245_bridge $(BUILD)/sram_fifo
	$(BUILD)/downconverter
	$(BUILD)/ft245_bridge
	$(BUILD)/sram_fifo

pause: $(BUILD)/board-emulator
	python3 host_pause.py $< --decimation 8 --at-least-ms 17

emulator: $(BUILD)/emulator

# Arguments: the Verilog with its options, and the C++.
verilate = mkdir -p $(BUILD) && $(VERILATOR) --cc --exe --build -j 2 -O3 -CFLAGS "-O2 -std=c++17" \
	-MAKEFLAGS "-s OPT_FAST=-O2" --Mdir $@.obj -o ../$(@F) $(1) $(abspath $(2)) >/dev/null
AS_DEVICE := --prefix Vdevice -GUART_CLOCKS_PER_BIT=4 -LDFLAGS -lutil

$(BUILD)/sram_fifo: OPTIONS := -GADDRESS_BITS=12
$(BUILD)/downconverter $(BUILD)/ft245_bridge $(BUILD)/sram_fifo: $(BUILD)/%: bench/%.cpp $(wildcard bench/*.h) $(SOURCES)
	$(call verilate,rtl/$*.v $(OPTIONS),$<)

$(BUILD)/emulator: bench/emulator.cpp $(wildcard bench/*.h) $(SOURCES)
	$(call verilate,rtl/ionlines_core.v $(AS_DEVICE),$<)

# The iCE40's cells are simulated by Yosys's models, less their test for an open port, which Verilator cannot do.
$(BUILD)/cells_sim.v:
	mkdir -p $(BUILD)
	sed "s/ || CLOCK_ENABLE === 1'bz//" "$$(dirname "$$(command -v yosys)")/../share/yosys/ice40/cells_sim.v" >$@

$(BUILD)/board-emulator: bench/emulator.cpp $(wildcard bench/*.h olimex/bench/*) $(SOURCES) $(BOARD) $(BUILD)/cells_sim.v
	$(call verilate,olimex/bench/cells.vlt olimex/bench/wired_board.v --top-module wired_board -Iolimex \
		-v $(BUILD)/cells_sim.v -DNO_ICE40_DEFAULT_ASSIGNMENTS --timescale 1ps/1ps -CFLAGS -DBOARD $(AS_DEVICE),$<)

$(BUILD)/olimex_hx8k.json: $(SOURCES) $(BOARD)
	mkdir -p $(BUILD)
	yosys -q -p "read_verilog -sv -Irtl $(RTL) $(BOARD); synth_ice40 -top olimex_hx8k -json $@"

# nextpnr fails if a clock misses its frequency. It knows nothing of the parts outside; pin_budget.py does.
$(BUILD)/seed-%.asc: $(BUILD)/olimex_hx8k.json $(PINS)
	$(PLACE_AND_ROUTE) --pcf $(PINS) --seed $* --json $< --asc $@ --log $(BUILD)/seed-$*.log

$(BUILD)/seed-%.timing: $(BUILD)/seed-%.asc $(wildcard olimex/*.py)
	grep -E 'ICESTORM_(LC|RAM):' $(BUILD)/seed-$*.log >$@
	grep 'Max frequency' $(BUILD)/seed-$*.log | tail -n 4 >>$@
	python3 -B olimex/pin_budget.py $< $(PINS) >>$@

$(BUILD)/seed-%.bin: $(BUILD)/seed-%.asc $(BUILD)/seed-%.timing
	icepack $< $@

bitstream: $(BUILD)/seed-$(SEED).bin
	@cat $(BUILD)/seed-$(SEED).timing
	cp $< $(BUILD)/olimex_hx8k.bin

# The budget must refuse the bridge without the board's pads, on both counts.
$(BUILD)/plain_pads.timing: olimex/bench/plain_pads.v $(SOURCES) $(PINS) $(wildcard olimex/*.py)
	mkdir -p $(BUILD)
	grep -E ' (ft_|reset_request)' $(PINS) >$(@:.timing=.pcf)
	yosys -qq -p "read_verilog -sv $<; hierarchy -top plain_pads -libdir rtl; synth_ice40 -json $(@:.timing=.json)"
	$(PLACE_AND_ROUTE) --pcf $(@:.timing=.pcf) --json $(@:.timing=.json) --asc $(@:.timing=.asc)
	! python3 -B olimex/pin_budget.py $(@:.timing=.asc) $(@:.timing=.pcf) >$@ 2>&1
	grep -q 'misses its pin timing: FT232H outputs, set-up .* FT232H inputs, hold' $@

timing: $(BUILD)/plain_pads.timing $(BUILD)/seed-1.bin $(BUILD)/seed-2.bin $(BUILD)/seed-3.bin
	@tail -n +1 $(BUILD)/seed-[123].timing

clean:
	rm -rf $(BUILD)
