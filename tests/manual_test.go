package tests

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"sfnn/configs"
	"sfnn/problem"
	"sfnn/tests/manual"
)

func blocksOf(t *testing.T, page string) []manual.Block {
	t.Helper()
	blocks, err := manual.Blocks(page)
	must(t, err)
	return blocks
}

func page(name string) string { return filepath.Join(checkout, "docs", name+".md") }

func pages(t *testing.T) []string {
	t.Helper()
	return append(glob(t, checkout, "docs/*.md"), filepath.Join(checkout, "README.md"))
}

// reader is a folder like a checkout that has been built. Its PATH has no Slurm.
type reader struct {
	t   *testing.T
	dir string
}

func newReader(t *testing.T) reader {
	r := reader{t, t.TempDir()}
	for name, command := range map[string]string{"sfnn": `"$BUILT/sfnn"`, "python": systemPython + " -B"} {
		put(t, filepath.Join(r.dir, "bin", name), []byte("#!/bin/sh\nexec "+command+` "$@"`))
		must(t, os.Chmod(filepath.Join(r.dir, "bin", name), 0o777))
	}
	for _, name := range []string{"configs", "slurm"} {
		must(t, os.Symlink(filepath.Join(checkout, name), filepath.Join(r.dir, name)))
	}
	for _, tool := range []string{"bash", "cat", "dirname", "realpath"} {
		path, err := exec.LookPath(tool)
		must(t, err)
		must(t, os.Symlink(path, filepath.Join(r.dir, "bin", tool)))
	}
	return r
}

func (r reader) runs(script string, args ...string) outcome {
	r.t.Helper()
	cmd := exec.Command("sh", append([]string{"-ec", script, "sh"}, args...)...)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "PATH="+filepath.Join(r.dir, "bin"), "SFNN_SITE="+os.DevNull, "BUILT="+bin,
		"PYTHONPATH="+filepath.Join(checkout, "python"))
	o := finish(r.t, cmd)
	if o.code != 0 {
		r.t.Fatalf("exit %d from\n%s\n%s%s", o.code, script, o.stdout, o.stderr)
	}
	return o
}

// rehearsals turn a command that takes long, or needs a cluster or a GPU, into as much of it as needs neither.
var rehearsals = [][2]string{
	{`^sfnn init .*`, `$0`},
	{`^(?:bin/)?sfnn run (.*)`, `sfnn check $1`},
	{`^sfnn check .*`, `$0`},
	{`^sfnn submit .*`, `$0 --dry-run`},
	{`^sfnn sweep .*`, `$0 --slurm --dry-run`},
	{`^sbatch (.*)`, `bash $1 --dry-run`},
	{`^sfnn (export|status|cancel) .*`, `$0 --help`}, // which reads the flags; their folder is not there
	// Other tests run these: `make test-cuda`, and the one that the command names.
	{`^(bin/sfnn-factor-cuda --self-test|go test ./tests -run \S+ -remake)$`, `true`},
	{`^(module load|export|cp) .*`, `true`},
}

func (r reader) rehearses(command string) {
	r.t.Helper()
	command, _, _ = strings.Cut(command, " #")
	command = strings.TrimSpace(command)
	if targets, found := strings.CutPrefix(command, "make "); found {
		runIn(r.t, checkout, bin, "sh", "-ec", "make -n "+targets).wants(0)
		return
	}
	for _, rule := range rehearsals {
		if pattern := regexp.MustCompile(rule[0]); pattern.MatchString(command) {
			r.runs(pattern.ReplaceAllString(command, rule[1]))
			return
		}
	}
	r.t.Errorf("no test knows how to try `%s`", command)
}

var number = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]\d+)?`)

// sameLine compares the words, and the numbers that are shown with three decimals and no exponent. Others vary with the machine.
func sameLine(shown, printed string) bool {
	words := func(line string) []string { return strings.Fields(number.ReplaceAllString(line, "#")) }
	if !slices.Equal(words(shown), words(printed)) {
		return false
	}
	return slices.EqualFunc(number.FindAllStringSubmatch(shown, -1), number.FindAllString(printed, -1), func(a []string, b string) bool {
		want, _ := strconv.ParseFloat(a[0], 64)
		got, _ := strconv.ParseFloat(b, 64)
		return len(a[1]) < len(".000") || a[2] != "" || math.Abs(got-want) <= 1e-6*math.Abs(want)
	})
}

func shows(t *testing.T, shown, printed string) {
	t.Helper()
	left := slices.Collect(strings.Lines(printed))
	for line := range strings.Lines(strings.ReplaceAll(shown, "…\n", "")) {
		at := slices.IndexFunc(left, func(other string) bool { return sameLine(line, other) })
		if at < 0 {
			t.Fatalf("the page shows %q, which is not at its place in\n%s", line, printed)
		}
		left = left[at+1:]
	}
}

// The kinds of block are explained in docs/development.md.
func TestEveryPageWorksAsWritten(t *testing.T) {
	t.Parallel()
	for _, path := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			r, printed := newReader(t), ""
			for i, b := range blocksOf(t, path) {
				switch b.Kind {
				case "yaml":
					name := cmp.Or(b.File(), fmt.Sprintf("block-%d.yaml", i+1))
					put(t, filepath.Join(r.dir, name), []byte(b.Text))
					for beside, data := range (configs.Example{Text: b.Text}).Files() {
						put(t, filepath.Join(r.dir, beside), data)
					}
					if log := r.runs("sfnn check " + name).stderr; strings.Contains(log, "WRN") {
						t.Error(log)
					}
				case "yaml fragment":
					must(t, yaml.Unmarshal([]byte(b.Text), new(any)))
				case "sh":
					printed = r.runs(b.Text).stdout
				case "python":
					printed = r.runs(`python -c "$1"`, b.Text).stdout
				case "text output":
					shows(t, b.Text, printed)
				case "console":
					for _, command := range b.Commands() {
						r.rehearses(command)
					}
				default:
					t.Errorf("block %d, under %q, is of the kind %q, which no test runs", i+1, b.Heading, b.Kind)
				}
			}
		})
	}
}

func TestEveryTargetAndBenchmarkThatTheManualNamesExists(t *testing.T) {
	t.Parallel()
	known := runIn(t, checkout, bin, "make", "help").wants(0).stdout
	for _, path := range glob(t, checkout, "tests/bench/*.go") {
		known += string(read(t, path))
	}
	for _, path := range pages(t) {
		for _, named := range regexp.MustCompile("`(make [a-z-]+)[ `]|[Ss]ection `([a-z0-9-]+)`").FindAllStringSubmatch(string(read(t, path)), -1) {
			if !strings.Contains(known, cmp.Or(named[1], `("`+named[2]+`",`)+" ") {
				t.Errorf("%s names %s", path, named[0])
			}
		}
	}
}

func TestTablesInTheManualAreWhole(t *testing.T) {
	t.Parallel()
	for _, path := range pages(t) {
		for _, table := range regexp.MustCompile(`(?m)(^\|.*\n)+`).FindAllString(string(read(t, path)), -1) {
			rows := strings.Split(strings.ReplaceAll(strings.TrimSpace(table), `\|`, ""), "\n")
			for i, row := range rows {
				if isRule := strings.Trim(row, "|- ") == "" && strings.Contains(row, "-"); isRule != (i == 1) || strings.Count(row, "|") != strings.Count(rows[0], "|") {
					t.Errorf("%s: %q does not belong under %q", path, row, rows[0])
				}
			}
		}
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	t.Parallel()
	code, link := regexp.MustCompile("(?ms)^```.*?^```$|`[^`\n]*`"), regexp.MustCompile(`\]\(([^)#:]*)#?([^):]*)\)`)
	unshown := glob(t, checkout, "docs/images/*")
	for _, path := range pages(t) {
		for _, to := range link.FindAllStringSubmatch(code.ReplaceAllString(string(read(t, path)), ""), -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(to[1], filepath.Base(path)))
			unshown = slices.DeleteFunc(unshown, func(image string) bool { return image == target })
			found := to[2] == ""
			for line := range strings.Lines(string(read(t, target))) {
				found = found || line[0] == '#' && manual.Anchor(line) == to[2]
			}
			if !found {
				t.Errorf("%s links to %s, which has no heading #%s", path, target, to[2])
			}
		}
	}
	if len(unshown) > 0 {
		t.Errorf("no page shows %q", unshown)
	}
}

func TestInitWritesEveryExampleAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	dir, listed := t.TempDir(), sfnn(t, "init").wants(0).stdout
	shipped, _ := filepath.Glob(config("*"))
	for _, path := range shipped {
		name := strings.TrimSuffix(filepath.Base(path), ".yaml")
		if !regexp.MustCompile(`(?m)^` + name + ` +\S`).MatchString(listed) {
			t.Errorf("%s is not listed with a summary:\n%s", name, listed)
		}
		copied := filepath.Join(dir, name, "mine.yaml")
		sfnn(t, "init", name, copied).wants(0)
		want, err := problem.Read(path, nil)
		got, errCopy := problem.Read(copied, nil)
		if err != nil || errCopy != nil || got.Fingerprint() != want.Fingerprint() {
			t.Errorf("%s is not the shipped problem: %v, %v", name, err, errCopy)
		}
	}
	mine := file(t, "mine.yaml", "mine")
	sfnn(t, "init", "starter", mine).wants(2, "exists")
	if string(read(t, mine)) != "mine" {
		t.Error("init overwrote a file")
	}
	sfnn(t, "init", "nothing").wants(2, "starter")
	if offered := sfnn(t, "__complete", "init", "st").wants(0).stdout; !strings.Contains(offered, "starter\n") {
		t.Errorf("completion offers %q", offered)
	}
	if sfnn(t, "schema").wants(0).stdout != string(read(t, checkout, "problem", "problem.schema.json")) {
		t.Error("sfnn schema does not print the schema")
	}
}
