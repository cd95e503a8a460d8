# make test: lint, benches and timing. make emulator: the core as a device, for the program's tests.
BUILD := build
RTL := $(wildcard rtl/*.v)
SOURCES := $(RTL) rtl/registers.vh
VERILATOR := verilator -Wall -Irtl

.PHONY: test generate check lint benches timing emulator clean
.DELETE_ON_ERROR:

test: check lint benches timing

generate:
	python3 generate.py

check:
	python3 generate.py --check

lint:
	$(VERILATOR) --lint-only rtl/ionlines_core.v
	$(VERILATOR) --lint-only rtl/ionlines_core.v -GCHANNELS=1 -GADC_BITS=16 -GSHOT_DEPTH_LOG2=20 -GBUFFER_DEPTH_LOG2=18
	$(VERILATOR) --lint-only rtl/ionlines_core.v -GCHANNELS=8 -GADC_BITS=8 -GUART_CLOCKS_PER_BIT=521

benches: $(BUILD)/downconverter $(BUILD)/ft245_bridge
	$(BUILD)/downconverter
	$(BUILD)/ft245_bridge

emulator: $(BUILD)/emulator

$(BUILD)/emulator: TOP := ionlines_core
$(BUILD)/emulator: OPTIONS := -GUART_CLOCKS_PER_BIT=4 -LDFLAGS -lutil
$(BUILD)/downconverter $(BUILD)/ft245_bridge $(BUILD)/emulator: $(BUILD)/%: bench/%.cpp $(wildcard bench/*.h) $(SOURCES)
	mkdir -p $(BUILD)
	$(VERILATOR) --cc --exe --build -j 2 -O3 -CFLAGS "-O2 -std=c++17" -MAKEFLAGS "-s OPT_FAST=-O2" $(OPTIONS) \
		--Mdir $(BUILD)/$*.obj -o ../$* rtl/$(or $(TOP),$*).v $(abspath $<) >/dev/null

$(BUILD)/core.json: $(SOURCES)
	mkdir -p $(BUILD)
	yosys -q -p "read_verilog -sv -Irtl $(RTL); synth_ice40 -top ionlines_core -json $@"

# nextpnr fails if any clock misses the frequency.
$(BUILD)/report.json: $(BUILD)/core.json
	nextpnr-ice40 -q --hx8k --package ct256 --freq 60 --seed 1 --json $< --report $@ --log $(BUILD)/nextpnr.log

timing: $(BUILD)/report.json
	@grep -E 'ICESTORM_(LC|RAM):' $(BUILD)/nextpnr.log
	@grep 'Max frequency' $(BUILD)/nextpnr.log | tail -n 3

clean:
	rm -rf $(BUILD)
