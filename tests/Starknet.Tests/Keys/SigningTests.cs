using Guardian.Starknet.Arithmetic;
using Guardian.Starknet.Keys;
using static Guardian.Starknet.Tests.Samples;

namespace Guardian.Starknet.Tests.Keys;

public class SigningTests
{
    [Fact]
    public void Public_keys_are_the_published_ones() =>
        Assert.All(SharedJson.Read("crypto/keys_precomputed.json").EnumerateObject(), pair =>
            Assert.Equal(PublicKey.Parse(pair.Value.GetString()), PrivateKey.Parse(pair.Name).PublicKey)
        );

    [Fact]
    public void Nonces_are_the_published_ones()
    {
        foreach (var vector in SharedJson.Read("crypto/rfc6979_k_padded.json").Items())
        {
            Limbs Read(string name) => Limbs.FromBigEndian(Convert.FromHexString(vector.Text(name)));
            var nonce = Rfc6979.Nonce(Read("priv_key"), Read("msg_hash"), Read("seed"));
            Assert.Equal(Read("k").ToBigInteger(), nonce.ToBigInteger());
        }
    }

    [Fact]
    public void Signatures_are_the_published_ones()
    {
        var vectors = SharedJson.Read("crypto/ecdsa_rfc6979_signatures.json");
        using var key = PrivateKey.Parse(vectors.Text("private_key"));
        foreach (var vector in vectors.GetProperty("messages").Items())
            Assert.Equal(new Signature(vector.Number("r"), vector.Number("s")), key.Sign(vector.Number("hash")));
    }

    // The file gives both transfers one signature, which fits neither of their hashes. starknet.js refuses it too.
    [Theory]
    [InlineData("party_a_order", true)]
    [InlineData("party_b_order", true)]
    [InlineData("transfer_order", false)]
    [InlineData("conditional_transfer_order", false)]
    public void StarkWares_signed_orders_verify_where_they_are_sound(string name, bool sound)
    {
        var data = SharedJson.Read("crypto/signature_test_data.json");
        var order = data.TryGetProperty(name, out var found) ? found : data.GetProperty("settlement").GetProperty(name);
        var secrets = data.GetProperty("meta_data").GetProperty(name);
        var signature = new Signature(
            order.GetProperty("signature").Number("r"),
            order.GetProperty("signature").Number("s")
        );
        using var key = PrivateKey.Parse(secrets.Text("private_key"));

        Assert.Equal(order.Number("public_key"), key.PublicKey.Value);
        Assert.Equal(sound, key.PublicKey.Verify(secrets.Number("message_hash"), signature));
    }

    [Fact]
    public void A_signature_verifies_for_its_own_key_and_hash_only()
    {
        using var other = PrivateKey.Generate();
        foreach (var (secret, message) in Below(N, 41).Skip(1).Zip(Below(R >> 5, 40, seed: 2)))
        {
            using var key = PrivateKey.Parse(secret.ToFelt().ToString());
            var hash = message.ToFelt();
            var (r, s) = key.Sign(hash);
            Assert.True(key.PublicKey.Verify(hash, new(r, s)));
            Assert.True(key.PublicKey.Verify(hash, new(r, N.ToFelt() - s)));
            Assert.False(key.PublicKey.Verify(hash + 1, new(r, s)));
            Assert.False(key.PublicKey.Verify(hash, new(r + 1, s)));
            Assert.False(key.PublicKey.Verify(hash, new(r, s + 1)));
            Assert.False(other.PublicKey.Verify(hash, new(r, s)));
        }
    }

    [Fact]
    public void Values_out_of_range_never_verify()
    {
        using var key = PrivateKey.Parse("0x7");
        var (r, s) = key.Sign(5);
        Signature[] wrong = [default, new(0, s), new(r, 0), new(N.ToFelt(), s), new(r, N.ToFelt())];
        Assert.All(wrong, signature => Assert.False(key.PublicKey.Verify(5, signature)));
        Assert.False(key.PublicKey.Verify(N.ToFelt() + 5, new(r, s)));
        Assert.False(PublicKey.Zero.Verify(5, new(r, s)));
        Assert.Throws<ArgumentOutOfRangeException>(() => key.Sign((R >> 5).ToFelt()));
    }

    [Theory]
    [InlineData("0x0000")]
    [InlineData("12345")]
    [InlineData("0x123secret")]
    [InlineData("0x800000000000010ffffffffffffffffb781126dcae7b2321e66a241adc64d2f")]
    public void A_bad_private_key_is_refused_without_being_shown(string text) =>
        Assert.DoesNotContain(text, Assert.Throws<FormatException>(() => PrivateKey.Parse(text)).Message);

    [Fact]
    public void A_key_never_prints_its_secret_and_stops_signing_once_disposed()
    {
        var key = PrivateKey.Parse("0x123456789abcdef");
        Assert.DoesNotContain("123456789abcdef", key.ToString() + System.Text.Json.JsonSerializer.Serialize(key));
        key.Dispose();
        Assert.Throws<ObjectDisposedException>(() => key.Sign(1));
    }
}
