package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var cTypes = map[string]string{
	"s16": "int16_t", "u16": "uint16_t", "b16": "uint16_t", "s32": "int32_t", "u32": "uint32_t", "b32": "uint32_t",
	"s64": "int64_t", "u64": "u64", "b64": "u64", "u8": "uint8_t", "pred": "u64", "f64": "double",
}

// Each is a C expression of the operands, which have the instruction's type.
var (
	// Only those with a rounding mode are here: the driver may fuse the others.
	arithmetic = map[string]string{
		"add.rn": "A + B", "sub.rn": "A - B", "mul.rn": "A * B", "div.rn": "A / B",
		"rcp.rn": "1 / A", "sqrt.rn": "sqrt(A)", "fma.rn": "fma(A, B, C)",
	}
	exact    = map[string]string{"neg": "-A", "abs": "fabs(A)", "min": "fmin(A, B)"}
	integers = map[string]string{
		"add": "A + B", "sub": "A - B", "mul.lo": "A * B", "mad.lo": "A * B + C", "neg": "-A",
		"and": "A & B", "or": "A | B", "xor": "A ^ B", "not": "~A", "min": "A < B ? A : B", "max": "A > B ? A : B",
	}
	comparisons = map[string]string{
		"eq": "A == B", "ne": "A < B || A > B", "lt": "A < B", "le": "A <= B", "gt": "A > B", "ge": "A >= B",
		"equ": "!(A < B || A > B)", "neu": "A != B", "ltu": "!(A >= B)", "leu": "!(A > B)", "gtu": "!(A <= B)", "geu": "!(A < B)",
	}
	spaces = map[string]string{"": "GENERIC", ".global": "GLOBAL", ".global.nc": "GLOBAL", ".local": "LOCAL"}
)

var (
	special     = regexp.MustCompile(`^%(\w+)\.([xyz])$`)
	parameterAt = regexp.MustCompile(`^\[\w+_param_(\d+)\]$`)
)

// bitsOf is an operand, or the address in one, as a u64.
func bitsOf(operand string) string {
	operand = strings.Trim(operand, "[]")
	switch {
	case special.MatchString(operand):
		return special.ReplaceAllString(operand, "t->${1}_$2")
	case strings.HasPrefix(operand, "__local_depot"):
		return "LOCAL_BASE"
	case strings.HasPrefix(operand, "0d"):
		return "0x" + operand[2:] + "ULL"
	case operand == "" || strings.Contains("-0123456789", operand[:1]):
		return "(u64)" + operand + "ULL"
	}
	return "(" + strings.TrimPrefix(operand, "%") + ")"
}

func valueOf(operand, kind string) string {
	if kind == "f64" {
		return "real(" + bitsOf(operand) + ")"
	}
	return "((" + cTypes[kind] + ")" + bitsOf(operand) + ")"
}

func instruction(opcode string, operands []string) (string, error) {
	switch opcode {
	case "ret":
		return "return flops;", nil
	case "bra", "bra.uni":
		return "goto " + strings.TrimPrefix(operands[0], "$") + ";", nil
	}
	if scalar, isPair := strings.CutSuffix(opcode, ".v2.u32"); isPair && len(operands) == 3 {
		return pair(scalar+".u32", operands)
	}
	dot := strings.LastIndex(opcode, ".")
	name, kind := opcode[:max(dot, 0)], opcode[dot+1:]
	width, _ := strconv.Atoi(strings.TrimLeft(kind, "subf"))
	if cTypes[kind] == "" || len(operands) < 2 || strings.Contains(strings.Join(operands, ""), "{") {
		return "", fmt.Errorf("unknown form of %s", opcode)
	}
	if space := spaces[strings.TrimPrefix(name, "st")]; space != "" {
		return fmt.Sprintf("ptx_store(t, %s, %s, %d, %s);", space, bitsOf(operands[0]), width/8, bitsOf(operands[1])), nil
	}
	value := result(name, kind, width, append(operands[1:], "", "")[:3])
	if value == "" {
		return "", fmt.Errorf("unknown instruction %s", opcode)
	}
	c := bitsOf(operands[0]) + " = " + value + ";"
	if name == "fma.rn" {
		c += " flops += 2;"
	} else if arithmetic[name] != "" {
		c += " flops++;"
	}
	return c, nil
}

// pair is a load or a store of two words, as two of one.
func pair(opcode string, operands []string) (string, error) {
	c := ""
	for word := range 2 {
		at := func(address string) string { return fmt.Sprintf("%s+%d]", strings.TrimSuffix(address, "]"), 4*word) }
		one := []string{strings.Trim(operands[word], "{}"), at(operands[2])}
		if strings.HasPrefix(opcode, "st") {
			one = []string{at(operands[0]), strings.Trim(operands[1+word], "{}")}
		}
		text, err := instruction(opcode, one)
		if err != nil {
			return "", err
		}
		c += text
	}
	return c, nil
}

// result is the bits that an instruction leaves in its first operand, or empty if it is unknown.
// Bits above a register's width may be anything, since every reader casts.
func result(name, kind string, width int, in []string) string {
	of := strings.NewReplacer("A", valueOf(in[0], kind), "B", valueOf(in[1], kind), "C", valueOf(in[2], kind)).Replace
	verb, rest, _ := strings.Cut(name, ".")
	space := spaces[strings.TrimPrefix(name, "ld")]
	switch {
	case name == "mov", verb == "cvta" && (strings.HasSuffix(name, ".global") || strings.HasSuffix(name, ".local")):
		return bitsOf(in[0])
	case name == "ld.param" && width == 64 && parameterAt.MatchString(in[0]):
		return parameterAt.ReplaceAllString(in[0], "*(u64 *)t->parameters[$1]")
	case space != "" && kind[0] == 's':
		return fmt.Sprintf("(%s)ptx_load(t, %s, %s, %d)", cTypes[kind], space, bitsOf(in[0]), width/8)
	case space != "":
		return fmt.Sprintf("ptx_load(t, %s, %s, %d)", space, bitsOf(in[0]), width/8)
	case name == "selp":
		return fmt.Sprintf("%s & 1 ? %s : %s", bitsOf(in[2]), bitsOf(in[0]), bitsOf(in[1]))
	case verb == "setp":
		return of(comparisons[rest])
	case kind == "f64" && arithmetic[name]+exact[name] != "":
		return "bits(" + of(arithmetic[name]+exact[name]) + ")"
	case name == "cvt.rzi.s32" && kind == "f64":
		return of("(int32_t)A")
	case kind == "f64":
		return ""
	case name == "cvt.rn.f64":
		return "bits(" + of("(double)A") + ")"
	case verb == "cvt" && cTypes[rest] != "" && rest != "f64":
		return of("A")
	case name == "mul.wide":
		return of("(u64)A * (u64)B")
	case name == "mul.hi" && width == 32:
		return of("(u64)A * (u64)B >> 32")
	case name == "shl":
		return fmt.Sprintf("%s < %d ? %s << %[1]s : 0", valueOf(in[1], "u32"), width, of("(u64)A"))
	case name == "shr": // a count past the width is clamped, and C leaves it undefined
		return fmt.Sprintf("%s < %d ? %s >> %[1]s : %[3]s >> (%[2]d - 1) >> 1", valueOf(in[1], "u32"), width, of("A"))
	case name == "bfe" && kind[0] == 'u':
		return of("A >> B & ((1ULL << C) - 1)")
	}
	return of(integers[name])
}
