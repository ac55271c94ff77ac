// Set a breakpoint on the first line that prints and press F5.
// Then right-click image or histogram in the Variables pane and choose "Inspect Memory".
#include <array>
#include <cstdint>
#include <iostream>
#include <memory>

constexpr int side = 4096;

struct Image {
  std::array<char, 16> title;
  std::uint8_t pixels[side][side];
};

// Draws one diagonal line across 16 MiB of black.
static void draw(Image &image) {
  for (int i = 0; i < side; i++) image.pixels[i][i] = i % 256;
}

int main() {
  auto owner = std::make_unique<Image>();
  Image *image = owner.get();
  image->title = {"diagonal"};
  draw(*image);

  std::uint64_t histogram[256] = {};
  for (const auto &row : image->pixels)
    for (std::uint8_t pixel : row) histogram[pixel]++;

  std::cout << histogram[0] << " black pixels\n";
  std::cout << histogram[255] << " white pixels\n";
}
