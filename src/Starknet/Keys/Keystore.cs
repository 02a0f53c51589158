using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Json;

namespace Guardian.Starknet.Keys;

/// <summary>A private key under a password, as starkli keeps it: Web3 secret storage, version 3.</summary>
internal sealed class Keystore
{
    private const string Cipher = "aes-128-ctr";

    private readonly KeyDerivation derivation;
    private readonly byte[] iv,
        ciphertext,
        mac;

    // The format's MAC leaves out the IV, so a damaged one can decrypt to another valid key. Our files also name their
    // public key, in a field that other readers ignore.
    private readonly PublicKey? expected;

    private Keystore(KeyDerivation derivation, byte[] iv, byte[] ciphertext, byte[] mac, PublicKey? expected) =>
        (this.derivation, this.iv, this.ciphertext, this.mac, this.expected) = (
            derivation,
            iv,
            ciphertext,
            mac,
            expected
        );

    /// <summary>Encrypts a key, with scrypt at n = 2^17, r = 8, p = 1.</summary>
    public static Keystore Encrypt(PrivateKey key, ReadOnlySpan<char> password)
    {
        var (derivation, iv, ciphertext) = (
            KeyDerivation.CreateDefault(),
            RandomNumberGenerator.GetBytes(16),
            new byte[32]
        );
        var derived = derivation.Derive(password);
        Span<byte> secret = stackalloc byte[32];
        try
        {
            key.ExportBigEndian(secret);
            ApplyCipher(derived, iv, secret, ciphertext);
            return new(derivation, iv, ciphertext, Mac(derived, ciphertext), key.PublicKey);
        }
        finally
        {
            CryptographicOperations.ZeroMemory(secret);
            CryptographicOperations.ZeroMemory(derived);
        }
    }

    /// <summary>
    /// Reads a keystore's JSON. This needs no password, so a bad file is refused before anyone types one.
    /// </summary>
    /// <exception cref="FormatException">
    /// It is malformed, or too costly to open; the message names the field.
    /// </exception>
    public static Keystore Parse(ReadOnlySpan<byte> utf8)
    {
        // Someone may give a bare private key instead, which the parser's own error would quote.
        if (utf8.TrimStart(" \t\r\n"u8) is not [(byte)'{', ..])
            throw new FormatException("It is not a keystore, which is a JSON object.");

        var json = JsonField.Parse(utf8, JsonField.Unambiguous);
        var crypto = json.Optional("Crypto") ?? json["crypto"];
        if (json["version"].UInt64() != 3)
            throw json["version"].Unexpected("3");
        if (crypto["cipher"].Text().Trim() != Cipher)
            throw crypto["cipher"].Unexpected(Cipher);

        return new(
            KeyDerivation.Read(crypto),
            crypto["cipherparams"]["iv"].Bytes(16, 16),
            crypto["ciphertext"].Bytes(1, 32),
            crypto["mac"].Bytes(32, 32),
            json.Optional("public_key") is { } key ? new PublicKey(key.Felt()) : null
        );
    }

    /// <exception cref="CryptographicException">The password is wrong, or the file is damaged.</exception>
    public PrivateKey Decrypt(ReadOnlySpan<char> password)
    {
        // starkli derives from the password as it was typed, and ethers from its normal form.
        var derived = TryDerive(password)
            ?? (Ascii.IsValid(password) ? null : TryDerive(Nfkc.Normalize(password)))
            ?? throw new CryptographicException("The password is wrong, or the keystore is damaged.");
        Span<byte> secret = stackalloc byte[ciphertext.Length];
        try
        {
            ApplyCipher(derived, iv, ciphertext, secret);
            var key = PrivateKey.FromBigEndian(secret);
            if (expected is null || key.PublicKey == expected)
                return key;
            key.Dispose();
            throw new CryptographicException("The keystore is damaged: what it holds does not match its public_key.");
        }
        catch (FormatException)
        {
            throw new CryptographicException(
                "The password is right, but the keystore holds no Stark key. Is it damaged, or for Ethereum?"
            );
        }
        finally
        {
            CryptographicOperations.ZeroMemory(secret);
            CryptographicOperations.ZeroMemory(derived);
        }
    }

    /// <summary>Writes a new file that only its owner can read, all the way to the disk.</summary>
    /// <exception cref="IOException">The file exists already, or cannot be written.</exception>
    public void Save(string path)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        var file = new FileStream(path, options);
        try
        {
            using (file)
            {
                file.Write([.. JsonSerializer.SerializeToUtf8Bytes(ToJson()), (byte)'\n']);
                file.Flush(flushToDisk: true);
            }
        }
        catch (IOException)
        {
            // A partly written keystore could be mistaken for a backup.
            File.Delete(path);
            throw;
        }
    }

    /// <summary>Null when the password does not fit the MAC.</summary>
    private byte[]? TryDerive(ReadOnlySpan<char> password)
    {
        var derived = derivation.Derive(password);
        if (CryptographicOperations.FixedTimeEquals(mac, Mac(derived, ciphertext)))
            return derived;
        CryptographicOperations.ZeroMemory(derived);
        return null;
    }

    private static byte[] Mac(byte[] derived, byte[] ciphertext)
    {
        Span<byte> input = [.. derived.AsSpan(16, 16), .. ciphertext];
        var mac = new byte[32];
        Keccak.Hash256(input, mac);
        CryptographicOperations.ZeroMemory(input);
        return mac;
    }

    /// <summary>
    /// Counter mode over two blocks, on the platform's AES, which unlike a managed one uses no tables.
    /// </summary>
    private static void ApplyCipher(byte[] derived, byte[] iv, ReadOnlySpan<byte> input, Span<byte> output)
    {
        Span<byte> counters = stackalloc byte[32],
            stream = stackalloc byte[32];
        iv.CopyTo(counters);
        BinaryPrimitives.WriteUInt128BigEndian(counters[16..], BinaryPrimitives.ReadUInt128BigEndian(iv) + 1);

        using var aes = Aes.Create();
        aes.SetKey(derived.AsSpan(0, 16));
        aes.EncryptEcb(counters, stream, PaddingMode.None);
        for (var i = 0; i < input.Length; i++)
            output[i] = (byte)(input[i] ^ stream[i]);
        CryptographicOperations.ZeroMemory(stream);
    }

    private JsonObject ToJson()
    {
        var crypto = new JsonObject
        {
            ["cipher"] = Cipher,
            ["cipherparams"] = new JsonObject { ["iv"] = Convert.ToHexStringLower(iv) },
            ["ciphertext"] = Convert.ToHexStringLower(ciphertext),
            ["mac"] = Convert.ToHexStringLower(mac),
        };
        derivation.WriteTo(crypto);

        var json = new JsonObject
        {
            ["crypto"] = crypto,
            ["id"] = Guid.NewGuid(),
            ["version"] = 3,
        };
        if (expected is { } key)
            json["public_key"] = key.ToString();
        return json;
    }
}
