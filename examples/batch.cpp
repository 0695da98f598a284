// Many words at once, from C++.
#include <insdel.h>

#include <iostream>
#include <memory>
#include <numeric>
#include <vector>

int main() {
    const size_t count = 10000, n = 8;
    insdel_code_spec spec = {};
    spec.n = n;
    insdel_code *made;
    insdel_error error;
    if (insdel_code_new(&made, &spec, &error) != INSDEL_OK) {
        std::cerr << error.message << '\n';
        return 1;
    }
    std::unique_ptr<insdel_code, void (*)(insdel_code *)> code(made, insdel_code_free);

    // At q = 256 a symbol is three planes of bytes, and any bytes make a message.
    std::vector<uint8_t> messages(6 * count), codewords(3 * n * count), decoded(6 * count);
    std::vector<uint8_t> statuses(count);
    std::iota(messages.begin(), messages.end(), 0);
    const uint8_t *last_three = codewords.data() + 3 * (n - 3) * count;
    if (insdel_encode_batch(codewords.data(), statuses.data(), code.get(), messages.data(), count,
                            count, &error) ||
        insdel_decode_batch(decoded.data(), nullptr, statuses.data(), code.get(), last_three, count,
                            count, &error)) {
        std::cerr << error.message << '\n';
        return 1;
    }
    std::cout << count << (decoded == messages ? " messages came back\n" : " messages differ\n");
}
