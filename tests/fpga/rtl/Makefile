# SPDX-License-Identifier: LGPL-2.1-or-later

# Verilates the gateware into one shared library for each set of parameters that is tested.
#
#   make -f THIS OUT=DIR [TRACE=1] [DIR/VARIANT.so]
#   make -f THIS list                                 prints the variants and their parameters

here := $(dir $(lastword $(MAKEFILE_LIST)))
rtl := $(here)../../../backend/fpga/rtl
runtime := $(shell verilator --getenv VERILATOR_ROOT)/include

# Every combination of samples, bus width and separator. The other parameters are spread over them.
names           := CLOCK_HZ  SAMPLES AXI_BITS FIFO_WORDS HSOUT_RISING SEPARATOR COAST DDC_PORTS
x980xx-1-64     := 100000000 1       64       1024       0            0         0     2
x980xx-2-64     := 100000000 2       64       64         0            0         0     1
x980xx-1-128    := 150000000 1       128      128        0            0         1     2
x980xx-2-128    := 100000000 2       128      512        1            0         0     0
fms9874a-1-64   := 100000000 1       64       64         1            1         1     1
fms9874a-1-128  := 64000000  1       128      256        1            1         1     1
separator-2-64  := 100000000 2       64       256        1            1         0     0
separator-2-128 := 100000000 2       128      64         0            1         1     0
variants := x980xx-1-64 x980xx-2-64 x980xx-1-128 x980xx-2-128 \
  fms9874a-1-64 fms9874a-1-128 separator-2-64 separator-2-128
parameters = $(join $(addsuffix =,$(names)),$($*))

TRACE := 0
library := verilated verilated_threads $(if $(filter 1,$(TRACE)),verilated_vcd_c)
CXX := $(shell command -v ccache) g++
CXXFLAGS := -std=c++17 -fPIC -fvisibility=hidden -DVM_TRACE=$(TRACE) \
  -isystem $(runtime) -isystem $(runtime)/vltstd

all: $(variants:%=$(OUT)/%.so)

list: $(variants:%=list-%)
list-%:
	@echo $* $(parameters)

$(OUT)/%.so: $(OUT)/%/model.o $(OUT)/runtime.o
	$(CXX) -shared -pthread -o $@ $^

$(OUT)/%/model.o: $(OUT)/%/design.cpp $(here)model.cpp $(here)model.h
	$(CXX) $(CXXFLAGS) -O1 $(parameters:%=-D%) -I$(@D) -include $< -c -o $@ $(here)model.cpp

$(OUT)/%/design.cpp: $(wildcard $(rtl)/*.v $(rtl)/*.vh) $(here)Makefile
	rm -rf $(@D) && mkdir -p $(@D)
	verilator --cc -O3 $(if $(filter 1,$(TRACE)),--trace) --prefix Vgrabber \
	  --top-module afe_grabber --Mdir $(@D) -I$(rtl) $(parameters:%=-G%) $(filter %.v,$^)
	cd $(@D) && printf '#include "%s"\n' Vgrabber*.cpp >design.cpp

$(OUT)/runtime.o:
	mkdir -p $(OUT)
	printf '#include "%s.cpp"\n' $(library) >$(@:.o=.cpp)
	$(CXX) $(CXXFLAGS) -c -o $@ $(@:.o=.cpp)

.SECONDARY:
.DELETE_ON_ERROR:
