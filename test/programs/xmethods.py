import gdb
import gdb.xmethod


class Subscript(gdb.xmethod.XMethodWorker):
    def get_arg_types(self):
        return gdb.lookup_type("int")

    def get_result_type(self, *_):
        return gdb.lookup_type("int")

    def __call__(self, _, index):
        return -index


class Matcher(gdb.xmethod.XMethodMatcher):
    def match(self, type, name):
        return Subscript() if name == "operator[]" and str(type).startswith("std::map<int") else None


gdb.xmethod.register_xmethod_matcher(None, Matcher("negating"))
