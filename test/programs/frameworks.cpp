#include <Eigen/Core>
#include <QByteArray>
#include <QList>
#include <QString>
#include <QStringList>
#include <QVector>
#include <iostream>

#define SAY(...) std::cout << #__VA_ARGS__ " is " << std::boolalpha << (__VA_ARGS__) << std::endl

struct Wide {
  long a, b;
};

[[gnu::noinline]] void ready() {
  asm volatile("" : : : "memory"); // @ready
}

int main() {
  QString text = QString::fromUtf8("héllo"), nothing;
  QByteArray bytes("a\0b", 3);
  QList<int> numbers = {1, 2, 3};
  QList<Wide> wides = {{4, 5}};
  QStringList names = {"ann", "bob"};
  QVector<double> reals = {0.5};
  Eigen::Vector3f point(1, 2, 3);
  Eigen::MatrixXd m(2, 3);
  m << 1, 2, 3, 4, 5, 6;
  Eigen::Matrix<int, 2, 3, Eigen::RowMajor> byRows;
  byRows << 1, 2, 3, 4, 5, 6;
  SAY(text.size());
  SAY(text == "héllo");
  SAY(text == "héllö");
  SAY(names[1] == "bob");
  SAY(numbers[2] + wides[0].b);
  SAY(m(1, 2) - m(0, 1));
  SAY(byRows(1, 0));
  SAY(m.cols() - 5);
  SAY(point[1] * reals.back());
  ready();
  return nothing.size() + bytes.size();
}
