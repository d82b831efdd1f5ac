using System.Numerics.Tensors;

namespace MovingEdge.Neural;

/// <summary>One agent's step. <paramref name="Action"/> is −1 where it had no choice; the critic still learns from it.</summary>
internal sealed record Experience(float[] State, bool[] Allowed, int Action)
{
    public float Return { get; set; }
}

/// <summary>Advantage actor-critic (Mnih et al., 2016) with two MLPs, an entropy bonus and masked actions.</summary>
internal sealed class ActorCritic
{
    private const double LearningRate = 5e-3,
        MaxNorm = 0.5;
    private const float EntropyBonus = 0.1f;

    private readonly Mlp critic;
    private readonly Adam actorOptimiser,
        criticOptimiser;
    private readonly float[] states,
        gradient;
    private readonly int actions;

    public ActorCritic(int[] shape, float[] actorParameters, int batchSize, Random random)
    {
        int[] criticShape = [.. shape[..^1], 1];
        (Actor, critic, actions) = (
            new(shape, actorParameters, batchSize),
            new(criticShape, Mlp.Initial(criticShape, random), batchSize),
            shape[^1]
        );
        (actorOptimiser, criticOptimiser) = (new(Actor.Parameters, LearningRate, MaxNorm), new(critic.Parameters, LearningRate, MaxNorm));
        (states, gradient) = (new float[batchSize * shape[0]], new float[actorParameters.Length]);
    }

    public Mlp Actor { get; }

    /// <summary>Turns logits into the chances of the allowed actions.</summary>
    public static void Softmax(Span<float> logits, bool[] allowed)
    {
        for (var action = 0; action < logits.Length; action++)
            logits[action] = allowed[action] ? logits[action] : float.NegativeInfinity;
        TensorPrimitives.Subtract(logits, TensorPrimitives.Max<float>(logits), logits);
        TensorPrimitives.SoftMax(logits, logits);
    }

    public int Sample(float[] state, bool[] allowed, Random random)
    {
        var chances = new float[actions];
        Actor.Forward(state, chances);
        Softmax(chances, allowed);
        var draw = random.NextSingle();
        for (var action = 0; action < actions; action++)
        {
            if ((draw -= chances[action]) < 0)
                return action;
        }
        return TensorPrimitives.IndexOfMax(chances);
    }

    public float Value(float[] state)
    {
        Span<float> value = stackalloc float[1];
        critic.Forward(state, value);
        return value[0];
    }

    /// <param name="batch">Steps with their returns filled in.</param>
    /// <param name="remaining">The share of training that is left, which fades the step size and the bonus.</param>
    public void Update(IReadOnlyList<Experience> batch, float remaining)
    {
        var width = batch[0].State.Length;
        for (var i = 0; i < batch.Count; i++)
            batch[i].State.CopyTo(states, i * width);
        float[] advantages = new float[batch.Count],
            logits = new float[batch.Count * actions];
        critic.Forward(states.AsSpan(0, batch.Count * width), advantages);
        Actor.Forward(states.AsSpan(0, batch.Count * width), logits);
        for (var i = 0; i < batch.Count; i++)
            advantages[i] = batch[i].Return - advantages[i];

        var spread = MathF.Sqrt(TensorPrimitives.SumOfSquares(advantages) / batch.Count);
        for (var i = 0; i < batch.Count; i++)
            ToLogitGradient(logits.AsSpan(i * actions, actions), batch[i], advantages[i] / (spread + 1e-6f), EntropyBonus * remaining);
        TensorPrimitives.Divide(logits, batch.Count, logits);
        TensorPrimitives.Divide(advantages, -batch.Count, advantages);
        Descend(Actor, actorOptimiser, logits, spread, remaining);
        Descend(critic, criticOptimiser, advantages, spread, remaining);
    }

    /// <summary>The gradient of −advantage · log π(action) − bonus · entropy.</summary>
    private static void ToLogitGradient(Span<float> logits, Experience step, float advantage, float bonus)
    {
        if (step.Action < 0)
        {
            logits.Clear();
            return;
        }
        Softmax(logits, step.Allowed);
        var entropy = 0f;
        foreach (var chance in logits)
            entropy -= chance * MathF.Log(chance + 1e-12f);
        for (var action = 0; action < logits.Length; action++)
            logits[action] =
                (advantage * (logits[action] - (action == step.Action ? 1 : 0)))
                + (bonus * logits[action] * (MathF.Log(logits[action] + 1e-12f) + entropy));
    }

    private void Descend(Mlp network, Adam optimiser, float[] outputGradient, double loss, float remaining)
    {
        var own = gradient.AsSpan(0, network.Parameters.Length);
        network.Backward(outputGradient, own);
        optimiser.LearningRate = LearningRate * remaining;
        optimiser.Update(loss, own);
        network.Reload();
    }
}
