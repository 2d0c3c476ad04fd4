// How much the Kalman filter doubts each part of its model. Doubts are standard deviations.
//
// These hold for every chemistry; what differs is in the profile. docs/accuracy.md says which runs chose them.
#pragma once

namespace cw::tuning {

// Before anything is learnt.
inline constexpr float kWearSigma = 0.08f;
inline constexpr float kHysteresisSigma = 0.55f;
inline constexpr float kSlowScaleDoubt = 0.72f;  ///< Times the profile's resistance error.
inline constexpr float kScaleCorrelation = 0.5f;
/// Sensors are sized for their packs, but small ones are worse in proportion. The lesser of these two holds.
inline constexpr float kSmallPackOffsetCRate = 0.004f;
inline constexpr float kLargePackOffsetA = 0.1f, kLargePackOffsetCRate = 0.0004f;

// The error of the voltage curve.
inline constexpr float kVoltageDoubt = 0.82f;   ///< Times the profile's voltage error.
inline constexpr float kSidewaysDoubt = 0.78f;  ///< Times its state-of-charge error.
inline constexpr float kLagDoubt = 0.23f;       ///< Of the diffusion lag.
/// The error is a new one after this much charge, this many days or this many kelvin.
inline constexpr float kErrorSpan = 0.029f, kErrorDays = 300.0f, kErrorKelvin = 81.0f;
inline constexpr float kKneeRenewal = 0.7f;  ///< And as its size changes: no two knees have the same shape.
/// Beside that, a share that comes back on every visit, up to some multiple of the profile's voltage error.
inline constexpr float kBiasShare = 0.48f, kBiasCap = 2.7f;
inline constexpr float kLeastReach = 0.0097f;  ///< Either way, over which the curve's slope is taken.

// Drift, for each whole capacity that moves.
inline constexpr float kCountNoise = 0.005f;
inline constexpr float kFastScaleDrift = 0.3f, kSlowScaleDrift = 0.2f;
inline constexpr float kTravelPerKelvin = 0.016f;     ///< A change of temperature counts as this much charge.
inline constexpr float kDoubtfulVariance = 0.022f;    ///< For charge that efficiency or Peukert's law supposes.
inline constexpr float kHysteresisVariance = 0.081f;  ///< For a swing.

// Polarisation that the model misses, as shares of what it predicts.
inline constexpr float kRelaxS = 520.0f;
inline constexpr float kRelaxShare = 0.13f;
inline constexpr float kRelaxUnseenShare = 0.2f;  ///< More, times the profile's resistance error.
inline constexpr float kRelaxFastWeight = 0.29f;
inline constexpr float kRelaxLeastV = 0.00044f;
inline constexpr float kLowSoc = 0.33f, kLowSocShare = 0.62f;  ///< More again, rising from there to empty.

// The noise of one window's voltage.
inline constexpr float kNoiseV = 0.0049f, kFastNoiseShare = 0.25f, kSlowNoiseShare = 0.18f;
inline constexpr float kStartNoiseV = 0.074f;
inline constexpr float kBlindV = 0.03f;  ///< The polarisation of a current that is not measured.
inline constexpr float kDegrees = 4.6f;  ///< Of Student's t.

// A start from voltage. Rates are those that are supposed to have flowed before.
inline constexpr float kLoadCRate = 0.03f;
inline constexpr float kEarlierShare = 0.24f;
inline constexpr float kRestedDoubtCRate = 0.068f, kLoadedDoubt = 0.62f, kSlowDoubt = 0.43f;
inline constexpr float kFirstHysteresis = 0.61f;
inline constexpr float kPastShare = 0.81f;  ///< This and the next two: at the second look.
inline constexpr float kSecondHysteresis = 1.0f, kSecondHysteresisSigma = 0.47f;

// The bank.
inline constexpr float kSliceSigma = 0.42f;    ///< Of a rival, as a share of its slice.
inline constexpr float kRivalWeight = 0.009f;  ///< That a given state of charge is plain wrong.
inline constexpr float kTemper = 0.84f;        ///< Successive windows are not independent evidence.
inline constexpr float kSplitSigma = 0.047f, kMergeDistance = 0.31f;
inline constexpr float kShownFloor = 0.6f;  ///< Of the profile's state-of-charge error, added to the doubt shown.

}  // namespace cw::tuning
