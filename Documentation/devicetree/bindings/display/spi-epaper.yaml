# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/spi-epaper.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: E-paper panels with a controller on an SPI bus

maintainers:
  - Epaper maintainers <maintainers@users.noreply.epaper.example>

description:
  Each compatible is one controller, or two identical ones, bonded to one panel
  model, because the voltages and waveforms depend on both. Any other panel has
  a compatible of its own, "VENDOR,NAME", followed by its controller's. Its
  size, registers and waveforms are in the firmware file epaper/NAME.bin.

properties:
  compatible:
    oneOf:
      - enum:
          # Generated: all panels
          - adafruit,bonnet-gdey0213b74
          - adafruit,bonnet-ssd1675
          - adafruit,bonnet-ssd1675b
          - adafruit,bonnet-ssd1680-legacy
          - adafruit,thinkink-1in54-il0373-red
          - adafruit,thinkink-1in54-ssd1608
          - adafruit,thinkink-1in54-ssd1681
          - adafruit,thinkink-1in54-ssd1681-red
          - adafruit,thinkink-2in13-il0373
          - adafruit,thinkink-2in13-il0373-red
          - adafruit,thinkink-2in13-jd79661
          - adafruit,thinkink-2in13-ssd1680-red
          - adafruit,thinkink-2in7-ek79686-red
          - adafruit,thinkink-2in7-il91874-red
          - adafruit,thinkink-2in9-il0373-red
          - adafruit,thinkink-2in9-ssd1680-red
          - adafruit,thinkink-2in9-uc8151d
          - adafruit,thinkink-3in52-jd79667
          - adafruit,thinkink-3in7-uc8253
          - adafruit,thinkink-4in2-il0398-red
          - adafruit,thinkink-4in2-ssd1683
          - adafruit,thinkink-4in2-ssd1683-red
          - adafruit,thinkink-5in83-uc8179
          - adafruit,thinkink-7in5-uc8179
          - adafruit,thinkink-7in5-uc8179-red
          - eastrising,er-epd027-2b
          - eastrising,er-epd027-2r
          - eastrising,er-epd027-2y
          - eastrising,er-epd075-1b
          - eastrising,er-epd075-1r
          - eastrising,er-epd075-1y
          - gooddisplay,gdew0102i4fc
          - pimoroni,inky-impression-13in3-spectra
          - pimoroni,inky-impression-4in0
          - pimoroni,inky-impression-4in0-spectra
          - pimoroni,inky-impression-5in7
          - pimoroni,inky-impression-7in3
          - pimoroni,inky-impression-7in3-spectra
          - pimoroni,inky-impression-7in3-spectra-ac
          - pimoroni,inky-phat-black
          - pimoroni,inky-phat-jd79661
          - pimoroni,inky-phat-red
          - pimoroni,inky-phat-red-noeeprom
          - pimoroni,inky-phat-ssd1608-black
          - pimoroni,inky-phat-ssd1608-red
          - pimoroni,inky-phat-ssd1608-yellow
          - pimoroni,inky-phat-yellow
          - pimoroni,inky-what-black
          - pimoroni,inky-what-jd79668
          - pimoroni,inky-what-red
          - pimoroni,inky-what-red-variant6
          - pimoroni,inky-what-ssd1683-black
          - pimoroni,inky-what-ssd1683-red
          - pimoroni,inky-what-ssd1683-yellow
          - pimoroni,inky-what-ssd2683
          - pimoroni,inky-what-yellow
          - waveshare,epd10in2g
          - waveshare,epd10in85
          - waveshare,epd10in85g
          - waveshare,epd13in3b
          - waveshare,epd13in3e
          - waveshare,epd13in3k
          - waveshare,epd1in02
          - waveshare,epd1in54
          - waveshare,epd1in54-v2
          - waveshare,epd1in54b
          - waveshare,epd1in54b-v2
          - waveshare,epd1in54c
          - waveshare,epd1in54g
          - waveshare,epd1in54g-v2
          - waveshare,epd1in64g
          - waveshare,epd2in13
          - waveshare,epd2in13-v2
          - waveshare,epd2in13-v3
          - waveshare,epd2in13-v4
          - waveshare,epd2in13b-v3
          - waveshare,epd2in13b-v4
          - waveshare,epd2in13bc
          - waveshare,epd2in13c
          - waveshare,epd2in13d
          - waveshare,epd2in13g
          - waveshare,epd2in13g-v2
          - waveshare,epd2in15b
          - waveshare,epd2in15g
          - waveshare,epd2in36g
          - waveshare,epd2in66
          - waveshare,epd2in66b
          - waveshare,epd2in66g
          - waveshare,epd2in7
          - waveshare,epd2in7-v2
          - waveshare,epd2in7b
          - waveshare,epd2in7b-v2
          - waveshare,epd2in9
          - waveshare,epd2in9-v2
          - waveshare,epd2in9-v3
          - waveshare,epd2in9b-v3
          - waveshare,epd2in9b-v4
          - waveshare,epd2in9bc
          - waveshare,epd2in9c
          - waveshare,epd2in9d
          - waveshare,epd2in9g
          - waveshare,epd3in0g
          - waveshare,epd3in52
          - waveshare,epd3in52b
          - waveshare,epd3in5g
          - waveshare,epd3in5g-v2
          - waveshare,epd3in6e
          - waveshare,epd3in7
          - waveshare,epd3in7g
          - waveshare,epd3in97
          - waveshare,epd3in97g
          - waveshare,epd4in01f
          - waveshare,epd4in0e
          - waveshare,epd4in2
          - waveshare,epd4in2-v2
          - waveshare,epd4in26
          - waveshare,epd4in2b-v2
          - waveshare,epd4in2b-v2-old
          - waveshare,epd4in2bc
          - waveshare,epd4in2c
          - waveshare,epd4in2g
          - waveshare,epd4in37g
          - waveshare,epd5in0
          - waveshare,epd5in65f
          - waveshare,epd5in79
          - waveshare,epd5in79b
          - waveshare,epd5in79g
          - waveshare,epd5in83
          - waveshare,epd5in83-v2
          - waveshare,epd5in83b-v2
          - waveshare,epd5in83bc
          - waveshare,epd5in83c
          - waveshare,epd5in83g
          - waveshare,epd7in3e
          - waveshare,epd7in3f
          - waveshare,epd7in3g
          - waveshare,epd7in5
          - waveshare,epd7in5-hd
          - waveshare,epd7in5-v2
          - waveshare,epd7in5-v2-old
          - waveshare,epd7in5b-hd
          - waveshare,epd7in5b-v2
          - waveshare,epd7in5b-v2-old
          - waveshare,epd7in5bc
          - waveshare,epd7in5c
          - waveshare,epd7in5h
          - waveshare,epd7in5h-v2
          - waveshare,it8951-10in3
          - waveshare,it8951-13in3
          - waveshare,it8951-6in0
          - waveshare,it8951-6in0-hd
          - waveshare,it8951-7in8
          - waveshare,it8951-9in7
          - winstar,waa0290a2ada8nxx000
          # End of the generated list
      - items:
          - {} # A panel that is described by a firmware file
          - enum:
              # Generated: all controllers
              - eink,el133uf1
              - fitipower,ek79651
              - fitipower,jd79661
              - fitipower,jd79661-fixed-border
              - fitipower,jd79661-narrow
              - fitipower,jd79661-pair
              - fitipower,jd79686-pair
              - himax,hx8717-pair
              - ilitek,il0376
              - ilitek,il91874
              - solomon,ssd1608
              - solomon,ssd1675
              - solomon,ssd1677
              - solomon,ssd1680
              - solomon,ssd1681
              - solomon,ssd1683
              - solomon,ssd1683-pair
              - ultrachip,uc8151
              - ultrachip,uc8159
              - ultrachip,uc8175
              - ultrachip,uc8176
              - ultrachip,uc8179
              - ultrachip,uc8253
              # End of the generated list
      # Generated: aliases
      - items:
          - const: pimoroni,inky-impression-13in3-spectra-ac
          - const: pimoroni,inky-impression-13in3-spectra
      # End of the generated list

  reg:
    minItems: 1
    maxItems: 2
    description:
      The chip select. For a panel with two, the left half's comes first, and
      both must be in the bus's cs-gpios.

  spi-max-frequency:
    description: Capped at the controller's rating.

  spi-3wire:
    description:
      The host can receive on the panel's one data line, which gives access to
      the temperature and the controller's status.

  reset-gpios:
    maxItems: 1
    description: The reset input, active low.

  reset-assert-ms:
    maximum: 1000
    description:
      The minimum time for which reset is held low. It can only increase the
      panel's default.

  reset-deassert-ms:
    maximum: 1000
    description:
      The minimum time from the end of the reset pulse to the first command. It
      can only increase the panel's default.

  busy-gpios:
    maxItems: 1
    description:
      The BUSY output. It is active high on Solomon's controllers, and active
      low on all others. Without it, each step takes its worst-case time. On an
      IT8951 it is the ready line, HRDY, and is required.

  dc-gpios:
    maxItems: 1
    description:
      The data/command input. Without it, the panel must be strapped for 9-bit
      words.

  power-supply:
    description: The supply of the panel, if the board can switch it.

  rotation:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 90, 180, 270]
    description: The counter-clockwise rotation of the panel, in degrees.

  flip-horizontal:
    type: boolean
    description: Mirror the image left to right, before it is rotated.

  border-ink:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [black, white, red, yellow, green, blue, orange]
    default: white
    description: The ink of the border around the pixels; one of the panel's.

  skip-busy-check:
    type: boolean
    description:
      BUSY may be active after a reset. Without this property, that indicates
      another make of controller, and no command is sent.

  allow-unconfirmed-fast:
    type: boolean
    description: The panel supports the fast waveform of a similar panel.

  allow-unconfirmed-partial:
    type: boolean
    description:
      The panel supports a partial waveform that is otherwise unconfirmed.

  allow-unconfirmed-gray4:
    type: boolean
    description: The panel supports the grey waveform of a similar panel.

  full-waveform-only:
    type: boolean
    description:
      The panel has only the full waveform, although later panels of the same
      name have more.

  use-otp-waveform:
    type: boolean
    description:
      The panel, a red one with an IL91874, has a waveform in its OTP, which
      replaces the driver's tables.

  floating-end-voltage:
    type: boolean
    description:
      Float the source outputs at the end of a waveform, for panels that
      otherwise look grey. Only the UC8179 supports this.

  linux,fbdev:
    type: boolean
    description: Provide a framebuffer device too.

  linux,dark-console:
    type: boolean
    description:
      The console is light text on black, rather than dark text on white.

  vcom-millivolt:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 100
    maximum: 4000
    multipleOf: 50
    description:
      The magnitude of the negative VCOM, from the panel's maker. An SSD1680
      needs at least 200.

  vcom-label:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      VCOM as it is printed on the panel's cable, from -0.2 to -5 volts, or in
      millivolts. Without it, an IT8951 board keeps its stored value.

  frame-rate-hz:
    enum: [4, 5, 6, 7, 8, 10, 11, 12, 14, 16, 17, 19, 20, 21, 23, 24, 29, 33,
           34, 36, 38, 40, 43, 48, 50, 57, 67, 71, 86, 100, 114, 143, 171,
           200]
    description: The frame rate of the waveform.

required:
  - compatible
  - reg
  - reset-gpios

dependencies:
  spi-3wire: [dc-gpios]

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          not:
            contains:
              enum:
                # Generated: name uc8159
                - eastrising,er-epd075-1b
                - eastrising,er-epd075-1r
                - eastrising,er-epd075-1y
                - pimoroni,inky-impression-4in0
                - pimoroni,inky-impression-5in7
                - ultrachip,uc8159
                - waveshare,epd4in01f
                - waveshare,epd5in65f
                - waveshare,epd5in83
                - waveshare,epd5in83bc
                - waveshare,epd5in83c
                - waveshare,epd7in5
                - waveshare,epd7in5bc
                - waveshare,epd7in5c
                # End of the generated list
    then:
      properties:
        frame-rate-hz: false
  - if:
      properties:
        compatible:
          contains:
            enum:
              # Generated: max_vcom 3000
              - adafruit,bonnet-gdey0213b74
              - adafruit,bonnet-ssd1680-legacy
              - adafruit,thinkink-2in13-ssd1680-red
              - adafruit,thinkink-2in7-ek79686-red
              - adafruit,thinkink-2in9-ssd1680-red
              - eastrising,er-epd027-2b
              - eastrising,er-epd027-2r
              - eastrising,er-epd027-2y
              - fitipower,ek79651
              - gooddisplay,gdew0102i4fc
              - pimoroni,inky-phat-ssd1608-black
              - pimoroni,inky-phat-ssd1608-red
              - pimoroni,inky-phat-ssd1608-yellow
              - solomon,ssd1680
              - ultrachip,uc8175
              - waveshare,epd1in02
              - waveshare,epd2in13-v3
              - waveshare,epd2in13-v4
              - waveshare,epd2in13b-v4
              - waveshare,epd2in15b
              - waveshare,epd2in66
              - waveshare,epd2in66b
              - waveshare,epd2in7-v2
              - waveshare,epd2in7b-v2
              - waveshare,epd2in9-v2
              - waveshare,epd2in9-v3
              - waveshare,epd2in9b-v4
              - winstar,waa0290a2ada8nxx000
              # End of the generated list
    then:
      properties:
        vcom-millivolt:
          maximum: 3000
    else:
      if:
        properties:
          compatible:
            not:
              contains:
                enum:
                  # Generated: max_vcom 4000
                  - adafruit,thinkink-2in7-il91874-red
                  - eastrising,er-epd075-1b
                  - eastrising,er-epd075-1r
                  - eastrising,er-epd075-1y
                  - ilitek,il91874
                  - pimoroni,inky-impression-4in0
                  - pimoroni,inky-impression-5in7
                  - ultrachip,uc8159
                  - waveshare,epd2in7
                  - waveshare,epd2in7b
                  - waveshare,epd4in01f
                  - waveshare,epd5in65f
                  - waveshare,epd5in83
                  - waveshare,epd5in83bc
                  - waveshare,epd5in83c
                  - waveshare,epd7in5
                  - waveshare,epd7in5bc
                  - waveshare,epd7in5c
                  # End of the generated list
      then:
        properties:
          vcom-millivolt: false
  - if:
      properties:
        compatible:
          not:
            contains:
              enum:
                # Generated: name uc8179
                - adafruit,thinkink-5in83-uc8179
                - adafruit,thinkink-7in5-uc8179
                - adafruit,thinkink-7in5-uc8179-red
                - ultrachip,uc8179
                - waveshare,epd5in83-v2
                - waveshare,epd5in83b-v2
                - waveshare,epd7in5-v2
                - waveshare,epd7in5-v2-old
                - waveshare,epd7in5b-v2
                - waveshare,epd7in5b-v2-old
                # End of the generated list
    then:
      properties:
        floating-end-voltage: false
  - if:
      properties:
        compatible:
          not:
            contains:
              enum:
                - adafruit,thinkink-2in7-il91874-red
                - waveshare,epd2in7b
    then:
      properties:
        use-otp-waveform: false
  - if:
      properties:
        compatible:
          contains:
            enum:
              # Generated: selects 2
              - eink,el133uf1
              - fitipower,jd79661-pair
              - fitipower,jd79686-pair
              - pimoroni,inky-impression-13in3-spectra
              - waveshare,epd10in85
              - waveshare,epd10in85g
              - waveshare,epd13in3e
              # End of the generated list
    then:
      properties:
        reg:
          minItems: 2
    else:
      properties:
        reg:
          maxItems: 1
  - if:
      properties:
        compatible:
          contains:
            enum:
              # Generated: name it8951
              - waveshare,it8951-10in3
              - waveshare,it8951-13in3
              - waveshare,it8951-6in0
              - waveshare,it8951-6in0-hd
              - waveshare,it8951-7in8
              - waveshare,it8951-9in7
              # End of the generated list
    then:
      required: [busy-gpios]
    else:
      properties:
        vcom-label: false

unevaluatedProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        epaper@0 {
            compatible = "eastrising,er-epd075-1r";
            reg = <0>;
            spi-max-frequency = <8000000>;
            reset-gpios = <&gpio 17 1>;
            busy-gpios = <&gpio 24 1>;
            dc-gpios = <&gpio 25 0>;
            power-supply = <&epaper_supply>;
            rotation = <180>;
            vcom-millivolt = <2000>;
        };
    };

  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        epaper@0 {
            compatible = "custom,shelf-label", "solomon,ssd1680";
            reg = <0>;
            reset-gpios = <&gpio 17 1>;
            busy-gpios = <&gpio 24 0>;
            dc-gpios = <&gpio 25 0>;
        };
    };
