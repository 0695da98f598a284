"""The structs of insdel.h, field for field."""

from ctypes import (
    CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_ssize_t,
    c_uint32, c_uint64, c_void_p,
)

Numbers = POINTER(c_uint64)
RESERVED = ("reserved", c_uint64 * 4)

ReadFn = CFUNCTYPE(c_ssize_t, c_void_p, c_void_p, c_size_t)
WriteFn = CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
ProgressFn = CFUNCTYPE(c_int, c_void_p, c_double)


class Error(Structure):
    _fields_ = [("status", c_int), ("line", c_uint64), ("column", c_uint64),
                ("message", c_char * 256)]


class Job(Structure):
    _fields_ = [("work_limit", c_uint64), ("threads", c_uint32), ("progress", ProgressFn),
                ("context", c_void_p), RESERVED]


class CodeSpec(Structure):
    _fields_ = [("n", c_uint64), ("q", c_uint64), ("k", c_uint64), ("points", Numbers),
                ("deltas", Numbers), ("cubic", Numbers), ("modulus", Numbers),
                ("modulus_length", c_size_t), ("has_radius", c_bool), ("radius", c_uint64),
                RESERVED]


class CodeInfo(Structure):
    _fields_ = [("spec", CodeSpec), ("characteristic", c_uint64), ("coordinates", c_uint32),
                ("coordinate_bytes", c_uint32), ("kernel", c_char_p)]


class DecodeOptions(Structure):
    _fields_ = [("algorithm", c_int), ("unordered", c_bool), ("has_radius", c_bool),
                ("radius", c_uint64), ("job", Job), RESERVED]


class Match(Structure):
    _fields_ = [("positions", Numbers), ("agreeing", c_uint64), ("distance", c_uint64),
                ("constant", c_bool), RESERVED]


class Amount(Structure):
    _fields_ = [("count", c_uint64), ("rate", c_double)]


class Channel(Structure):
    _fields_ = [("deletions", Amount), ("substitutions", Amount), ("insertions", Amount),
                ("shuffle", c_bool), ("seed", c_uint64), RESERVED]


class Verdict(Structure):
    _fields_ = [("condition", c_int), ("radius_is_exact", c_bool), ("radius", c_uint64),
                ("bound", c_uint64), ("witness_length", c_size_t), ("positions", Numbers * 2),
                ("messages", Numbers * 2), ("common", Numbers)]


class Shard(Structure):
    _fields_ = [("index", c_uint64), ("count", c_uint64)]


class SearchOptions(Structure):
    _fields_ = [("n", c_uint64), ("k", c_uint64), ("q", c_uint64), ("has_radius", c_bool),
                ("radius", c_uint64), ("seed", c_uint64), ("shard", Shard), ("job", Job), RESERVED]


class Simulation(Structure):
    _fields_ = [("trials", c_uint64), ("channel", Channel), ("decoding", DecodeOptions),
                ("shard", Shard), ("job", Job), RESERVED]


class Tally(Structure):
    _fields_ = [("trials", c_uint64), ("failed", c_uint64), ("wrong", c_uint64),
                ("gave_up", c_uint64), RESERVED]


class Loss(Structure):
    _fields_ = [("offset", c_uint64), ("length", c_uint64), ("open_ended", c_bool),
                ("cause", c_int), ("damage", c_double)]


ListFn = CFUNCTYPE(c_int, c_void_p, Numbers, POINTER(Match))
LossFn = CFUNCTYPE(None, c_void_p, POINTER(Loss))


class ProtectOptions(Structure):
    _fields_ = [("loss", c_double), ("threads", c_uint32), RESERVED]


class RecoverOptions(Structure):
    _fields_ = [("keep_going", c_bool), ("threads", c_uint32), ("on_loss", LossFn),
                ("context", c_void_p), RESERVED]


class StreamReport(Structure):
    _fields_ = [("bytes_in", c_uint64), ("bytes_out", c_uint64), ("groups", c_uint64),
                ("losses", c_uint64), ("bytes_lost", c_uint64), ("frames", c_uint64),
                ("frames_lost", c_uint64), ("bytes_skipped", c_uint64), ("damage", c_double),
                ("margin", c_double)]
