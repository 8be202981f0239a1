"""The compilers that fortvec is measured against, and their options."""

import hashlib
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Peer:
    name: str
    compiler: str
    options: tuple[str, ...]

    def command(self, real8: bool = False) -> list[str]:
        legacy = ["-std=legacy", "-w"] if self.compiler == "gfortran" else ["-w"]
        wide = ["-fdefault-real-8", "-fdefault-double-8"] if real8 else []
        return [self.compiler, *legacy, *wide, *self.options]


# -nostdinc keeps gfortran from glibc's vector mathematics, which it would otherwise use at any -O3.
STRICT = ("-ffp-contract=off", "-nostdinc")
REFERENCE = Peer("gfortran -O0", "gfortran", ("-O0",))
SCALAR = Peer("gfortran -O2 scalar", "gfortran", ("-O2", "-fno-tree-vectorize", *STRICT))
MACHINES: dict[str, tuple[str, ...]] = {
    "native": ("-march=native",),
    "avx512": ("-march=native",),
    "avx2": ("-march=native", "-mno-avx512f"),
    "sse2": ("-march=x86-64",),
}
FLANG_MACHINES = MACHINES | {"avx2": ("-march=x86-64-v3",)}


def has_avx512() -> bool:
    return "avx512f" in Path("/proc/cpuinfo").read_text()


def rivals(fp: str, isa: str) -> list[Peer]:
    """The builds among which the best peer is found."""
    gfortran = (*(("-Ofast",) if fp == "fast" else ("-O3", *STRICT)), "-funroll-loops", *MACHINES[isa])
    flang = ("-Ofast", "-fveclib=LIBMVEC") if fp == "fast" else ("-O3", "-ffp-contract=off")
    widths = {"avx2": [256], "sse2": [128]}.get(isa, [256, 512] if has_avx512() else [256])
    peers = [Peer(f"gfortran {bits}", "gfortran", (*gfortran, f"-mprefer-vector-width={bits}"))
             for bits in widths]
    return [*peers, Peer("flang", "flang-new-19", (*flang, *FLANG_MACHINES[isa]))]


def shared_library(peer: Peer, source: Path, cache: Path, libraries: tuple[str, ...] = ()) -> Path:
    """Builds the file, unless the cache holds this very build."""
    command = [*peer.command(), "-fPIC", "-c"]
    if peer.compiler == "gfortran":
        command.append("-fno-semantic-interposition")
    key = hashlib.sha256(repr(command).encode() + source.read_bytes()).hexdigest()[:16]
    library = cache / f"{source.stem}-{key}.so"
    if not library.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as folder:
            subprocess.run([*command, source, "-o", "built.o"], cwd=folder, check=True)
            # Linked without -Ofast, whose start-up code would flush denormals for the whole process.
            link = [peer.compiler, "-shared", "-Wl,-Bsymbolic", "built.o", "-o", "built.so"]
            subprocess.run([*link, *libraries, "-lm"], cwd=folder, check=True)
            Path(folder, "built.so").replace(library)
    return library
