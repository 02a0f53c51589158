"""Prints the table that Nfkc.cs reads: python3 nfkc-table.py >nfkc.txt"""
import unicodedata as u

print(f"# From the Unicode Character Database {u.unidata_version}, (c) Unicode, Inc., under the Unicode License.")
print("# Code point;combining class;full decomposition;the pair that composes to it")
for code in range(0x110000):
    char = chr(code)
    if u.combining(char) or u.decomposition(char) and not 0xAC00 <= code <= 0xD7A3:
        full = " ".join(f"{ord(part):X}" for part in u.normalize("NFKD", char))
        composes = u.normalize("NFD", char) != char == u.normalize("NFC", char)
        print(f"{code:X};{u.combining(char):X};{full};{u.decomposition(char) if composes else ''}")
