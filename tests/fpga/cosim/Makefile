# SPDX-License-Identifier: LGPL-2.1-or-later

# Builds the gateware with one set of parameters into a shared library for the simulation.
#
#   make -f THIS OUT=DIR VARIANT=NAME PARAMETERS='NAME=VALUE...'    gives DIR/NAME/gateware.so

here := $(dir $(lastword $(MAKEFILE_LIST)))
rtl := $(here)../../../backend/fpga/rtl
runtime := $(shell verilator --getenv VERILATOR_ROOT)/include
model := $(OUT)/$(VARIANT)

CXX := $(shell command -v ccache) g++
CXXFLAGS := -std=c++17 -fPIC -fvisibility=hidden -fno-stack-protector -fcf-protection=none \
  -I$(OUT) -I$(model) -isystem $(runtime) -isystem $(runtime)/vltstd

$(model)/gateware.so: $(model)/gateware.o $(OUT)/verilated.o $(OUT)/verilated_threads.o
	$(CXX) -shared -pthread -o $@ $^

# The design and its driver are one unit, so that the compiler can join them up.
$(model)/gateware.o: $(model)/model.cpp $(here)gateware.cpp $(here)gateware.h $(OUT)/registers.h
	$(CXX) $(CXXFLAGS) -O2 $(PARAMETERS:%=-D%) -include $< -c -o $@ $(here)gateware.cpp

$(model)/model.cpp: $(wildcard $(rtl)/*.v $(rtl)/*.vh) $(here)Makefile
	rm -rf $(model) && mkdir -p $(model)
	verilator --cc -O3 --x-assign fast --x-initial fast --prefix Vgrabber --top-module afe_grabber \
	  --Mdir $(model) -I$(rtl) $(PARAMETERS:%=-G%) $(filter %.v,$^)
	cd $(model) && printf '#include "%s"\n' Vgrabber*.cpp >model.cpp

$(OUT)/registers.h: $(rtl)/afe_grabber_regs.vh
	mkdir -p $(OUT)
	sed "s/^\`/#/; s/'h/0x/" $< >$@

$(OUT)/%.o: $(runtime)/%.cpp
	mkdir -p $(OUT)
	$(CXX) $(CXXFLAGS) -c -o $@ $<

.DELETE_ON_ERROR:
