/** The inspector that is in sight. */
export class Inspector {
  /** Opens one with the command, as a user would. */
  static async open(workbench, expression) {
    await workbench.runCommand('Giantword: Inspect Memory');
    await workbench.answer('Inspect Memory', expression);
    return Inspector.showing(workbench, expression);
  }

  static async showing(workbench, expression) {
    const inspector = new Inspector(workbench.page);
    await inspector.frame.getByRole('heading', { name: expression, exact: true }).waitFor();
    return inspector;
  }

  constructor(page) {
    this.page = page;
    this.frame = page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
    this.table = this.frame.getByRole('table');
    this.rows = this.frame.locator('.row');
    this.endMark = this.frame.locator('.end-mark');
  }

  /** The text of a part of the view, by its class: "length", "start", "evidence", "notice", "error". */
  text(part) {
    return this.frame.locator(`.${part}`).textContent();
  }

  /** The rows on screen, once their bytes have been read. */
  async read() {
    await this.frame.locator('[aria-busy="false"] .row').first().waitFor();
    const rows = await this.rows.evaluateAll((elements) =>
      elements.map((row) => ({
        address: row.querySelector('.address').textContent,
        words: [...row.querySelectorAll('.word')].map((word) => word.textContent).filter(Boolean),
        characters: row.querySelector('.characters').textContent,
      })),
    );
    return {
      addresses: rows.map((row) => BigInt(row.address.replace('+', ''))),
      labels: rows.map((row) => row.address),
      words: rows.flatMap((row) => row.words),
      characters: rows.map((row) => row.characters).join(''),
    };
  }

  async press(key) {
    await this.table.press(key);
  }

  async turnWheel(rows) {
    const { height } = await this.rows.first().boundingBox();
    await this.table.hover();
    await this.page.mouse.wheel(0, Math.ceil(Math.abs(rows) * height) * Math.sign(rows));
  }

  /** Drags the scrollbar's thumb to a fraction of the way down its track. */
  async dragThumb(fraction) {
    const { x, y, width, height } = await this.frame.getByRole('scrollbar').boundingBox();
    await this.frame.locator('.thumb').hover();
    await this.page.mouse.down();
    await this.page.mouse.move(x + width / 2, y + height * fraction, { steps: 10 });
    await this.page.mouse.up();
  }
}
